// Bundles each shell into dist/.
import fs from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', legalComments: 'none' };
const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, file]) => fs.existsSync(file)));

await Promise.all([
  build({
    ...common,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['vscode'],
    entryPoints: present({
      cli: 'src/cli/main.ts',
      extension: 'src/extension/main.ts',
      worker: 'src/extension/worker/main.ts',
      server: 'src/server/main.ts',
    }),
  }),
  build({
    ...common,
    target: 'chrome122',
    loader: { '.ttf': 'file' },
    entryPoints: [
      ['view', 'main.tsx'],
      ['view', 'styles/view.css'],
      ['preview', 'preview/main.tsx'],
    ]
      .map(([out, file]) => ({ out, in: `src/webview/${file}` }))
      .filter((entry) => fs.existsSync(entry.in)),
  }),
]);
