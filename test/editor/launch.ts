// Runs test/editor inside a real VS Code: the desktop one where it can be downloaded, otherwise code-server.
import fs from 'node:fs';
import path from 'node:path';
import { downloadAndUnzipVSCode, runTests, SilentReporter } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { folderWith, ROOT } from '../support/cli';
import { sampleFiles } from '../support/samples';
import { openWindow, shutDown } from '../support/workbench';

const SUITE = path.join(ROOT, 'out/editor/suite.js');
const FILES = { ...sampleFiles('st-an2594'), 'broken.hex': ':020000040800F2\n:02F80000000007\n:00000001FF\n' };

async function desktopVsCode() {
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  return hasDisplay
    ? downloadAndUnzipVSCode({ timeout: 5000, reporter: new SilentReporter() }).catch(() => undefined)
    : undefined;
}

async function inCodeServer() {
  const exited = new Promise<void>((resolve, reject) => {
    setTimeout(() => reject(new Error('The tests in the extension host did not finish.')), 300_000).unref();
    openWindow(FILES, {
      hostTests: true,
      async prepare(page, host) {
        await page.exposeFunction('codeAutomationLog', (_: string, words: string[]) => {
          if (String(words[0]).startsWith('[test]')) console.log(words.join(' ').slice('[test]'.length));
        });
        await page.exposeFunction('codeAutomationExit', () => resolve());
        return [
          ['extensionDevelopmentPath', `vscode-remote://${host}${path.join(ROOT, 'test/extensions/host-tests')}`],
          ['extensionTestsPath', `vscode-remote://${host}${SUITE}`],
        ];
      },
    }).catch(reject);
  });
  await exited.finally(shutDown);
}

async function main() {
  // The suite leaves its counts here. A killed extension host exits with 0, so no counts means failure.
  const tally = (process.env.TALLY ??= path.join(ROOT, 'out/tally.json'));
  fs.rmSync(tally, { force: true });
  buildSync({
    entryPoints: [path.join(__dirname, 'suite.ts')],
    outfile: SUITE,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  const vscodeExecutablePath = await desktopVsCode();
  if (vscodeExecutablePath) {
    const launchArgs = [folderWith(FILES).folder, '--disable-workspace-trust'];
    await runTests({ vscodeExecutablePath, extensionDevelopmentPath: ROOT, extensionTestsPath: SUITE, launchArgs });
  } else if (process.env.NO_WORKBENCH) {
    const pending = fs.readFileSync(path.join(__dirname, 'extension.test.ts'), 'utf8').match(/\bit\(/g)!.length;
    fs.writeFileSync(tally, JSON.stringify({ pending }));
  } else await inCodeServer();
  process.exit(JSON.parse(fs.readFileSync(tally, 'utf8')).failures ? 1 : 0);
}

void main();
