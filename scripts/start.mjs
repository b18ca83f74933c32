// Installs, builds, prints the verdict on a sample, and opens the sample in VS Code or, with --browser, in code-server.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { CODE_SERVER_DIR, installCodeServer, installNodeModules, must, onPath, ROOT, run } from './lib/machine.mjs';

const SAMPLE = 'st-an2594';
const OPENER = path.join(ROOT, 'scripts/first-sample');
const SETTINGS = JSON.stringify({
  'workbench.editorAssociations': { '*.hex': 'flashlens.dump' },
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'git.enabled': false,
});

installNodeModules();
must(process.execPath, ['scripts/build.mjs']);
if (process.argv.includes('--build-only')) process.exit(0);

console.log();
run(process.execPath, ['dist/cli.js', 'inspect', `samples/${SAMPLE}.hex`, '--layout', `samples/${SAMPLE}.flash.yaml`]);
console.log();

if (process.argv.includes('--browser')) serve();
else if (onPath('code'))
  must('code', [playground(), ...[ROOT, OPENER].flatMap((one) => ['--extensionDevelopmentPath', one])]);
else console.log('VS Code’s `code` command is not on the PATH. To see this in a browser: npm start -- --browser');

/** A copy of the samples to play with, where dumps open in Flashlens by themselves. */
function playground() {
  const folder = path.join(ROOT, 'out/playground');
  fs.cpSync(path.join(ROOT, 'samples'), folder, { recursive: true });
  writeSettings(path.join(folder, '.vscode'));
  return folder;
}

function writeSettings(folder) {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'settings.json'), SETTINGS);
}

function serve() {
  const missing = installCodeServer();
  if (missing.length) {
    console.error(`The browser version needs: ${missing.join(', ')}`);
    process.exit(1);
  }
  must(process.execPath, ['scripts/package.mjs'], { stdio: ['ignore', 'ignore', 'inherit'] });
  const home = path.join(ROOT, 'out/code-server');
  const program = path.join(CODE_SERVER_DIR, 'code-server');
  const password = randomBytes(12).toString('base64url');
  const env = { ...process.env, PASSWORD: password, XDG_DATA_HOME: home, XDG_CONFIG_HOME: home };
  const host = `127.0.0.1:${process.env.PORT ?? 8137}`;
  const folder = playground();
  fs.rmSync(home, { recursive: true, force: true });
  writeSettings(path.join(home, 'code-server/User'));
  fs.cpSync(OPENER, path.join(home, 'code-server/extensions/first-sample'), { recursive: true });
  must(program, ['--config', '/dev/null', '--install-extension', 'flashlens.vsix'], { env, stdio: 'ignore' });
  console.log(`Open      http://${host}/`);
  console.log(`Password  ${password}   (for this run only; Ctrl+C ends it)`);
  const quiet = ['--log', 'warn', '--disable-proxy', '--disable-telemetry', '--disable-update-check'];
  run(
    program,
    ['--config', '/dev/null', '--bind-addr', host, '--auth', 'password', '--disable-workspace-trust', ...quiet, folder],
    { env },
  );
}
