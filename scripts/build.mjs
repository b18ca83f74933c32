// Bundles each shell into dist/.
import { build } from 'esbuild';

const common = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', legalComments: 'none' };

await build({
  ...common,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['vscode'],
  entryPoints: { cli: 'src/cli/main.ts' },
});
