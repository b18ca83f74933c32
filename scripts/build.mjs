// Bundles each shell into dist/.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', legalComments: 'none' };
const node = { ...common, platform: 'node', target: 'node20', mainFields: ['module', 'main'], external: ['vscode'] };

fs.rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...node,
    entryPoints: {
      cli: 'src/cli/launch.ts',
      extension: 'src/extension/main.ts',
      worker: 'src/extension/worker/main.ts',
      server: 'src/server/main.ts',
    },
  }),
  build({
    ...node,
    entryPoints: { command: 'src/cli/main.ts' },
    banner: { js: '(function (require) {' },
    footer: { js: '})' },
  }),
  build({
    ...common,
    target: 'chrome122',
    loader: { '.ttf': 'file' },
    entryPoints: [
      { out: 'view', in: 'src/webview/main.tsx' },
      { out: 'view', in: 'src/webview/styles/view.css' },
      { out: 'preview', in: 'src/webview/preview/main.tsx' },
      { out: 'preview', in: 'src/webview/preview/preview.css' },
    ],
  }),
]);

// One typical run, whose compiled code src/cli/launch.ts keeps for all later ones.
const typical = ['inspect', 'samples/esp-idf-nvs.hex', '--layout', 'samples/esp-idf-nvs.flash.yaml', '--json'];
spawnSync(process.execPath, ['dist/cli.js', ...typical], { env: { ...process.env, FLASHLENS_SAVE_CACHE: '1' } });
