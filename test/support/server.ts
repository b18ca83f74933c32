// A real VS Code server on loopback, with Flashlens installed and a profile of its own.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { CODE_SERVER_DIR } from '../../scripts/lib/machine.mjs';
import { folderWith, ROOT } from './cli';

export interface ServerOptions {
  /** Leaves workspace trust on, so that every folder opens in Restricted Mode. */
  restricted?: boolean;
  /** Lets the workbench run tests in its extension host; it also hides notifications. */
  hostTests?: boolean;
}

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.tips.enabled': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'remote.autoForwardPorts': false,
  'git.enabled': false,
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  'extensions.ignoreRecommendations': true,
  'security.workspace.trust.startupPrompt': 'never',
};

/** Installs the package that VSIX names, or else links the work tree. Extensions in test/extensions come too. */
export async function startServer({ restricted, hostTests }: ServerOptions = {}) {
  const program = path.join(CODE_SERVER_DIR, 'code-server');
  const { folder: home } = folderWith({ 'data/User/settings.json': JSON.stringify(SETTINGS) });
  const extensions = path.join(home, 'extensions');
  const helpers = path.join(ROOT, 'test/extensions');
  fs.mkdirSync(extensions);
  for (const name of fs.readdirSync(helpers)) fs.symlinkSync(path.join(helpers, name), path.join(extensions, name));

  const env = { ...process.env, XDG_DATA_HOME: home, XDG_CONFIG_HOME: home };
  const profile = ['--config', '/dev/null', '--user-data-dir', path.join(home, 'data'), '--extensions-dir', extensions];
  if (process.env.VSIX) execFileSync(program, [...profile, '--install-extension', process.env.VSIX], { env });
  else fs.symlinkSync(ROOT, path.join(extensions, 'flashlens'));

  // It has no password, so it must never listen beyond loopback.
  const flags = [
    ...[
      '--bind-addr',
      '127.0.0.1:0',
      '--auth',
      'none',
      '--disable-proxy',
      '--disable-telemetry',
      '--disable-update-check',
    ],
    ...(restricted ? [] : ['--disable-workspace-trust']),
    ...(hostTests ? ['--vscode-option', 'enable-smoke-test-driver'] : []),
  ];
  // A closed window's extension host would otherwise wait hours for it to come back.
  flags.push('--reconnection-grace-time', '2');
  const server = spawn(program, [...profile, ...flags], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  const stop = () => {
    try {
      // The whole group, so that debug adapters and GDB end too.
      process.kill(-server.pid!, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  process.prependListener('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));

  const host = await new Promise<string>((resolve, reject) => {
    server.on('exit', (code) => reject(new Error(`code-server ended with ${code}`)));
    server.stdout.on('data', (text) => {
      const address = /listening on http:\/\/([\d.:]+)/.exec(text)?.[1];
      if (address) resolve(address);
    });
  });
  return { host, stop };
}
