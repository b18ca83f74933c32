import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { layoutFixture } from '../support/validation';
import { describeInWorkbench, eventually, openWindow, type Window, type WindowOptions } from '../support/workbench';

const NAME = 'board.flash.yaml';
const layout = (base: string, more = '') =>
  `device: STM32F103C8\n${more}regions:\n  - name: settings\n    scheme: st-an2594\n    base: ${base}`;

async function openLayout(text: string, files = {}, options?: WindowOptions) {
  const window = await openWindow({ [NAME]: text, ...files }, options);
  await window.explorerItem(NAME).dblclick();
  await lines(window).click();
  await window.page.keyboard.press('Control+End');
  return window;
}

const lines = ({ page }: Window) => page.locator('.editor-instance .view-lines').first();
const squiggle = ({ page }: Window) => page.locator('.squiggly-error');
const shownText = async (window: Window) => (await lines(window).innerText()).replaceAll('\u00a0', ' ');

async function retype({ page }: Window, characters: number, text: string) {
  for (let i = 0; i < characters; i++) await page.keyboard.press('Backspace');
  await page.keyboard.type(text);
}

describeInWorkbench('a layout in the editor', () => {
  it('marks a wrong address as it is typed, and a quick fix clears it', async () => {
    const window = await openLayout(layout('0x0800F800'));
    const { page } = window;
    await retype(window, 3, '600');
    await squiggle(window).waitFor();
    await page.keyboard.press('Control+K');
    await page.keyboard.press('Control+I');
    await page.locator('.monaco-hover').getByText('starts at 0x0800F600, inside the erase unit').waitFor();
    await window.screenshot('layout-diagnostic');
    await page.keyboard.press('Escape');
    await page.keyboard.press('Control+.');
    await page.locator('.action-widget').getByText('Move to 0x0800F800, the nearest legal address').waitFor();
    await window.screenshot('layout-quick-fix');
    await page.keyboard.press('Enter');
    await squiggle(window).waitFor({ state: 'detached' });
    assert.match(await shownText(window), /base: 0x0800F800/);
  });

  it('completes a parameter and its value', async () => {
    const window = await openLayout(layout('0x0800F800'));
    const { page } = window;
    const accept = async (typed: string, label: string) => {
      await page.keyboard.type(typed);
      await page.keyboard.press('Control+Space');
      await page.locator('.suggest-widget .monaco-list-row.focused', { hasText: label }).waitFor();
      await page.keyboard.press('Enter');
    };
    await page.keyboard.press('Enter');
    await accept('para', 'params');
    await accept('varia', 'variant');
    await accept('cube-l', 'cube-legacy');
    await page.locator('.squiggly-warning').waitFor();
    assert.match(await shownText(window), /\n {4}params:\n {6}variant: cube-legacy/);
  });

  it('starts an empty file from a snippet, and explains the part', async () => {
    const window = await openLayout('');
    const { page } = window;
    await page.keyboard.type('New');
    await eventually(async () => {
      await page.keyboard.press('Control+Space');
      await page
        .locator('.suggest-widget .monaco-list-row.focused', { hasText: 'New layout' })
        .waitFor({ timeout: 3000 });
    }, 20);
    await page.keyboard.press('Enter');
    await eventually(async () =>
      assert.match(await shownText(window), /regions:\n {2}- name: settings\n {4}scheme: st-/),
    );
    await page.keyboard.press('Escape');
    await lines(window).getByText('STM32F030C8').hover();
    await page.locator('.monaco-hover').getByText('Rated for: 1,000 erases').waitFor();
    await window.screenshot('layout-part');
  });

  it('draws the flash while typing, and follows a rebuilt firmware', async () => {
    const text = layout('0x0800F800', 'firmware: [build/app.elf]\n');
    const window = await openLayout(text, { 'build/app.elf': layoutFixture('fits.elf') });
    const { view } = window;
    await window.command('Flashlens: Preview Layout');
    await view.getByText('can grow by 59,376 bytes').waitFor();
    assert.equal(await view.locator('.collision').count(), 0);

    await lines(window).click();
    await window.page.keyboard.press('Control+End');
    await retype(window, 3, '000');
    await view.getByRole('button', { name: /settings.*0x0800F000–0x0800F7FF/ }).waitFor();

    // VS Code does not tell when a new file watcher is live, so the first build may go unseen.
    await eventually(async () => {
      fs.writeFileSync(path.join(window.folder, 'build/app.elf'), layoutFixture('code-too-big.elf'));
      await view.getByText('puts 2 KiB into the erase units of settings').waitFor({ timeout: 5000 });
    }, 10);
    await view.locator('.column .collision').waitFor();
    await squiggle(window).waitFor();
  });

  it('stops a launch whose task finds an error', async () => {
    const configurations = [
      {
        name: 'flash',
        type: 'node',
        request: 'launch',
        program: 'flash.js',
        preLaunchTask: `flashlens: validate ${NAME}`,
      },
    ];
    const window = await openWindow({
      [NAME]: layout('0x0801F800'),
      'flash.js': 'require("fs").writeFileSync(__dirname + "/flashed", "")',
      '.vscode/launch.json': JSON.stringify({ configurations }),
    });
    await window.command('Debug: Start Debugging');
    await window.page.getByText(/preLaunchTask/).waitFor();
    await window.screenshot('layout-task');
    await window.page.getByRole('button', { name: 'Show Errors' }).click();
    await window.page.locator('.markers-panel').getByText('is outside the flash').waitFor();
    assert.equal(window.has('flashed'), false);
  });

  it('says so when the language server crashes, and carries on', async () => {
    const window = await openLayout(layout('0x0800F600'));
    await squiggle(window).waitFor();
    process.kill(await eventually(ownLanguageServer), 'SIGKILL');
    await window.page.getByText('language server crashed and is restarting').first().waitFor();
    await retype(window, 3, '800');
    await squiggle(window).waitFor({ state: 'detached' });
    await retype(window, 3, '900');
    await squiggle(window).waitFor();
  });
});

/** The one language server among this process's descendants; those of closed windows end soon. */
function ownLanguageServer() {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).trim().split('\n');
  const processes = rows
    .map((row) => /(\d+) +(\d+) (.*)/.exec(row)!)
    .map(([, id, parent, command]) => ({ id: +id, parent: +parent, command }));
  const isOwn = (id?: number): boolean =>
    id === process.pid || (Boolean(id) && isOwn(processes.find((one) => one.id === id)?.parent));
  const servers = processes.filter(({ id, command }) => command.includes('dist/server.js') && isOwn(id));
  assert.equal(servers.length, 1);
  return servers[0].id;
}
