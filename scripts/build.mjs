// Bundles the extension, the webviews and the stand-alone command into dist/.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', legalComments: 'none' };
const node = { ...common, platform: 'node', target: 'node20', mainFields: ['module', 'main'], external: ['vscode'] };

// What the extension runs in Node shares one bundle, so that the package holds the schemes once and not four times.
const SHELLS = { extension: 'extension', worker: 'extension/worker', server: 'server', task: 'cli' };
const startEach = Object.entries(SHELLS)
  .map(([name, folder]) => `exports.${name} = () => require('./src/${folder}/main.ts');`)
  .join('\n');

fs.rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({ ...node, stdin: { contents: startEach, resolveDir: '.' }, outdir: undefined, outfile: 'dist/shells.js' }),
  build({ ...node, entryPoints: { cli: 'src/cli/launch.ts' } }),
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

for (const name of Object.keys(SHELLS)) {
  fs.writeFileSync(`dist/${name}.js`, `module.exports = require('./shells.js').${name}();\n`);
}

// One typical run, whose compiled code src/cli/launch.ts keeps for all later ones.
const typical = ['inspect', 'samples/esp-idf-nvs.hex', '--layout', 'samples/esp-idf-nvs.flash.yaml', '--json'];
spawnSync(process.execPath, ['dist/cli.js', ...typical], { env: { ...process.env, FLASHLENS_SAVE_CACHE: '1' } });
