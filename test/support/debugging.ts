// Debug sessions in the workbench.
import assert from 'node:assert/strict';
import { SOURCES, startEmulator } from '../firmware/emulator';
import { folderWith } from './cli';
import { eventually, openWindow } from './workbench';

type Files = Record<string, string | Uint8Array>;
type Test = (window: Awaited<ReturnType<typeof openDebugWindow>>) => Promise<void>;
type Request = { session: string; command: string; arguments?: Record<string, unknown> };

/** Runs a test in a window with these launch configurations, and then checks that no adapter was asked to write. */
export async function debugging(files: Files, configurations: object[], test: Test) {
  const window = await openDebugWindow({ ...files, '.vscode/launch.json': JSON.stringify({ configurations }) });
  await test(window);
  assert.ok(window.reads().length, 'the log holds the requests');
  const writes = window.requests().filter(({ command, arguments: args }) => {
    return (
      /write|^set(Variable|Expression)/i.test(command) || args?.context === 'repl' || /=/.test(`${args?.expression}`)
    );
  });
  assert.deepEqual(writes, []);
}

/** The test starts at the firmware's first checkpoint. */
export async function debuggingFirmware(files: Files, test: Test) {
  const build = folderWith(SOURCES);
  const { port, stop } = await startEmulator(build.folder);
  const qemu = {
    name: 'micro:bit',
    type: 'test-gdb',
    request: 'attach',
    gdb: 'gdb-multiarch',
    program: '${workspaceFolder}/firmware.elf',
    target: { type: 'remote', host: '127.0.0.1', port: String(port) },
    breakAt: ['checkpoint', 'copy_value'],
  };
  await debugging({ ...files, 'firmware.elf': build.read('firmware.elf') }, [qemu], async (window) => {
    await window.start(qemu.name);
    await window.stoppedIn('checkpoint');
    await test(window);
  }).finally(stop);
}

async function openDebugWindow(files: Files) {
  const settings = {
    'debug.toolBarLocation': 'docked',
    'debug.internalConsoleOptions': 'neverOpen',
    'breadcrumbs.enabled': false,
    'editor.minimap.enabled': false,
  };
  const window = await openWindow(files, { settings });
  const { page, view } = window;
  const requests = (): Request[] =>
    window
      .text('.vscode/requests.jsonl')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const treeHeader = page.getByRole('button', { name: 'Flashlens Section' });
  const tree = page.locator('.pane', { has: treeHeader });
  return {
    ...window,
    requests,
    treeHeader,
    reads: () => requests().filter(({ command }) => /^read-?memory$/i.test(command)),
    sees: (text: string | RegExp) => view.getByText(text).first().waitFor(),
    treeRow: (text: string | RegExp) => tree.getByRole('treeitem').filter({ hasText: text }).first(),
    tab: (name: string) => page.getByRole('tab', { name }),
    stoppedIn: (text: string | RegExp) =>
      page.locator('.debug-call-stack .stack-frame', { hasText: text }).first().waitFor(),
    press: (name: RegExp) => page.locator('.sidebar .title-actions').getByRole('button', { name }).first().click(),
    async start(name: string) {
      if (!(await page.locator('.debug-viewlet').isVisible()))
        await page.locator('.activitybar .codicon-run-view-icon').click();
      await page.locator('.debug-variables').waitFor();
      // The side bar may take the focus late, which closes the prompt.
      await eventually(async () => {
        const input = window.prompt.locator('input').first();
        if (!(await input.isVisible())) await page.locator('.command-center-center').first().click();
        await input.fill(`debug ${name}`, { timeout: 5000 });
        await window.prompt.locator('.monaco-list-row', { hasText: name }).first().click({ timeout: 10_000 });
      }, 5);
    },
  };
}
