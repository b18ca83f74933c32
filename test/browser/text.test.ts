import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fixture } from '../support/cli';
import { sampleFiles } from '../support/samples';
import { describeInWorkbench, eventually, openWindow, type Window } from '../support/workbench';

const dump = (name: string) => fs.readFileSync(fixture(`dumps/${name}`), 'utf8');
const LAYOUT = sampleFiles('st-an2594')['board.flash.yaml'];
const noteFile = (address: number, text: string) => JSON.stringify({ notes: [{ address, length: 4, text }] });

const lines = ({ page }: Window) => page.locator('.editor-instance .view-lines').first();
const hover = ({ page }: Window) => page.locator('.monaco-hover:visible');
const squiggles = ({ page }: Window) => page.locator('.squiggly-error, .squiggly-warning, .squiggly-info');
const shows = (window: Window, wanted: RegExp) =>
  eventually(async () => assert.match((await lines(window).innerText()).replace(/\s/g, ' '), wanted), 600);
const save = ({ folder }: Window, name: string, text: string) => fs.writeFileSync(path.join(folder, name), text);

async function openText(window: Window, name: string) {
  await window.explorerItem(name).dblclick();
  await window.page.locator(`.editor-instance .monaco-editor[data-uri$="/${name}"]`).waitFor();
}

async function goTo({ page, prompt }: Window, place: string) {
  await page.keyboard.press('Escape');
  await page.keyboard.press('Control+G');
  await prompt.locator('input').first().fill(`:${place}`);
  await page.keyboard.press('Enter');
  await prompt.waitFor({ state: 'hidden' });
}

/** Rests the pointer on the character at `line:column`. */
async function pointAt(window: Window, place: string) {
  await window.page.mouse.move(0, 0);
  await goTo(window, place);
  await eventually(async () => {
    const { x, y, height } = (await window.page.locator('.editor-instance .cursor').first().boundingBox())!;
    await window.page.mouse.move(x + 4, y + height / 2, { steps: 2 });
    await hover(window).waitFor({ timeout: 5000 });
  }, 10);
}

describeInWorkbench('a dump in the text editor', () => {
  it('shows the named value in a .hex file, and follows the layout and the notes', async () => {
    const window = await openWindow(
      { 'unit.hex': dump('objcopy.hex'), 'board.flash.yaml': LAYOUT },
      { settings: { 'editor.inlayHints.maximumLength': 0 } },
    );
    const { page } = window;
    await openText(window, 'unit.hex');
    await shows(window, /Page 0: VALID.*bootCount = 2024/);
    await page.getByRole('button', { name: 'Outline Section' }).click();
    const outline = page.locator('.outline-tree');
    await outline.getByText('Page 1: ERASED').waitFor();
    await pointAt(window, '11:34');
    await hover(window).getByText('bootCount (0x5555) = 2024').waitFor();
    await window.screenshot('text-hover');

    save(window, 'board.flash.yaml', LAYOUT.replace('bootCount', 'starts'));
    await shows(window, /starts = 2024/);
    await outline.getByText('starts (0x5555)').waitFor();

    const markup = '[a](https://example.com) <b>b</b> **c** www.example.com';
    save(window, 'unit.hex.notes.yaml', noteFile(0x0800f89c, `${markup}\n- d`));
    await shows(window, /starts = 2024 · note/);
    await pointAt(window, '11:34');
    await hover(window).getByText(`${markup}- d`).waitFor();
    assert.equal(await hover(window).locator('a, b, li').count(), 0);
    await window.screenshot('text-note');
    assert.equal(window.text('unit.hex'), dump('objcopy.hex'));
  });

  it('lists a wrong checksum once, whichever editors have the file open', async () => {
    const window = await openWindow({ 'unit.hex': dump('broken-checksum.hex'), 'board.flash.yaml': LAYOUT });
    const rows = window.page.locator('.markers-panel .monaco-list-row');
    const listed = (checksums: number, findings: number) =>
      eventually(async () => {
        const counts = ['checksum is', 'The region has 16 unknown bytes'].map((hasText) =>
          rows.filter({ hasText }).count(),
        );
        assert.deepEqual(await Promise.all(counts), [checksums, findings]);
      }, 600);
    await openText(window, 'unit.hex');
    await squiggles(window).first().waitFor();
    await window.command('View: Focus Problems');
    await listed(1, 1);
    await window.screenshot('text-checksum');
    await window.openDump('unit.hex');
    await window.view.getByText('Go to line').waitFor();
    await listed(1, 1);
    await window.page.locator('.tab:not(.active)').click({ button: 'middle' });
    await listed(1, 0);
  });

  it('takes the layout that is chosen in the view', async () => {
    const layouts = { 'a.flash.yaml': LAYOUT, 'b.flash.yaml': LAYOUT.replace('bootCount', 'starts') };
    const window = await openWindow({ 'unit.srec': dump('objcopy.srec'), ...layouts });
    await openText(window, 'unit.srec');
    await shows(window, /bootCount = 2024/);
    await window.openDump('unit.srec');
    await window.pick('b.flash.yaml');
    await window.view.getByText('S-record · b.flash.yaml').waitFor();
    await window.page.locator('.tab:not(.active)').click();
    await shows(window, /starts = 2024/);
  });

  it('starts for a listing that is pasted into an untitled document', async () => {
    const window = await openWindow({ 'board.flash.yaml': LAYOUT, 'empty.bin': '' });
    const { page } = window;
    await window.openDump('empty.bin');
    await window.view.getByText('The file is empty').waitFor();
    await window.command('File: New Untitled Text File');
    await lines(window).click();
    await page.evaluate((text) => navigator.clipboard.writeText(text), dump('openocd-mdw.txt'));
    await page.keyboard.press('Control+V');
    await shows(window, /shutdown command invoked/);
    await page.keyboard.press('Control+Home');
    await shows(window, /bootCount = 2024/);
  });

  it('serves listings and TI-TXT once it is active, and leaves other text alone', async () => {
    const packets = Array.from({ length: 9 }, (_, i) => `rx 0000: 0${i} 11 22 33 44 55 66 77 88 99 aa bb\n`).join('');
    const window = await openWindow({
      ...sampleFiles('st-an2594'),
      'gdb.log': dump('gdb-xw.txt'),
      'msp.txt': dump('srec_cat-ti.txt'),
      'radio.log': packets,
    });
    const { page } = window;
    await openText(window, 'gdb.log');
    await openText(window, 'radio.log');
    await openText(window, 'unit.hex');
    await shows(window, /Page 0/);
    await openText(window, 'gdb.log');
    await shows(window, /bootCount = 2024/);
    await window.screenshot('text-listing');
    await openText(window, 'msp.txt');
    await page.locator('.statusbar').getByText('TI-TXT').waitFor();
    await shows(window, /bootCount = 2024/);
    await window.screenshot('text-ti-txt');
    await openText(window, 'radio.log');
    await shows(window, /^(rx 0000:( \w\w){12} *){9}$/);
    assert.equal(await squiggles(window).count(), 0);
  });
});
