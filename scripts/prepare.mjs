// Builds when npm installs or packs the project. A global install from a clone or a git URL brings no build tools.
import fs from 'node:fs';
import { installNodeModules } from './lib/machine.mjs';

if (!fs.existsSync('node_modules/esbuild')) installNodeModules();
await import('./build.mjs');
