// Sets up what the scripts need. It imports no package, because it runs before any is installed.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const WINDOWS = process.platform === 'win32';

/** Returns whether the program succeeded. On Windows npm and code are batch files, which need a shell. */
export function run(program, args, options = {}) {
  const shell = WINDOWS && program !== process.execPath;
  const words = shell ? args.map((word) => `"${word}"`) : args;
  return spawnSync(program, words, { cwd: ROOT, stdio: 'inherit', shell, ...options }).status === 0;
}

export function must(program, args, options) {
  if (run(program, args, options)) return;
  console.error(`Failed: ${[program, ...args].join(' ')}`);
  process.exit(1);
}

export function onPath(program) {
  const names = WINDOWS ? [`${program}.exe`, `${program}.cmd`] : [program];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
}

export function installNodeModules() {
  const age = (file) => fs.statSync(path.join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (age('node_modules/.package-lock.json') >= age('package-lock.json')) return;
  must('npm', ['ci', '--ignore-scripts', '--loglevel=error', '--global=false', '--include=dev']);
}

/** Takes `{ program: its Debian package }`, installs what is missing if it may, and returns the packages still missing. */
export function installDebianPackages(programs) {
  const missing = () => Object.keys(programs).flatMap((program) => (onPath(program) ? [] : programs[program]));
  if (!missing().length || !onPath('apt-get')) return missing();
  const prefix = process.getuid() === 0 ? [] : ['sudo', '--non-interactive'];
  const apt = (...words) => {
    const [program, ...args] = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...words];
    return run(program, args);
  };
  if (apt('update')) apt('install', '--yes', '--no-install-recommends', ...missing());
  return missing();
}

export const CODE_SERVER_DIR = process.env.CODE_SERVER_DIR ?? path.join(os.homedir(), '.cache/flashlens/code-server');

/** Returns what stands in the way of code-server: nothing, once it is installed. */
export function installCodeServer() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return ['code-server (Linux x64 only)'];
  const missing = installDebianPackages({ 'g++': 'g++', make: 'make', python3: 'python3' });
  if (missing.length) return missing;
  return run('bash', ['scripts/install-code-server.sh', CODE_SERVER_DIR]) ? [] : ['code-server'];
}
