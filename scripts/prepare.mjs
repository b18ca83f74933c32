// Builds when npm installs or packs the project. A global install from a clone or a git URL brings no build tools.
import fs from 'node:fs';
import path from 'node:path';
import { installNodeModules } from './lib/machine.mjs';

if (!fs.existsSync('node_modules/esbuild')) installNodeModules();
await import('./build.mjs');
unlinkTemporaryClone();

/**
 * To prepare a git URL, npm runs itself in a temporary clone. In a global install that inner run links the clone to
 * where the outer one then unpacks the package, so the package would be deleted with the clone.
 */
function unlinkTemporaryClone() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInnerRun } = process.env;
  if (!prefix || isInnerRun || !path.basename(process.cwd()).startsWith('git-clone')) return;
  const installed = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/flashlens');
  if (!fs.existsSync(installed) || fs.realpathSync(installed) !== fs.realpathSync('.')) return;
  fs.unlinkSync(installed);
  fs.mkdirSync(installed);
}
