import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readDump } from '../../src/dump/read';
import { firmwareFile } from '../firmware/emulator';
import { debugging, debuggingFirmware } from '../support/debugging';
import { describeInWorkbench, eventually } from '../support/workbench';

const BASE = 0x0800f800;
const LAYOUT = firmwareFile('board.flash.yaml');
const SYMBOL = { '(unsigned long)&_store_start': String(BASE) };

/** An AN2594 store in which bootCount has counted up to `boots`. */
function storeAt(boots: number) {
  const words = new Uint16Array(1024).fill(0xffff);
  words.set([0, 0xffff, 1, 0x6666, ...Array.from({ length: boots }, (_, i) => [i + 1, 0x5555]).flat()]);
  return new Uint8Array(words.buffer);
}

const IMAGES = { '41.bin': storeAt(41), '42.bin': storeAt(42), '43.bin': storeAt(43) };
const script = (name: string, more: object = {}) => {
  return { name, type: 'scripted', request: 'launch', base: BASE, images: Object.keys(IMAGES), ...more };
};

describeInWorkbench(
  'Inspect Target on firmware in QEMU, through GDB',
  () => {
    it('follows a page transfer, and says what a power cut in the middle would do', async () => {
      await debuggingFirmware({ 'board.flash.yaml': LAYOUT }, async (window) => {
        const { view, page, sees, press, treeRow } = window;
        await window.command('Flashlens: Inspect Target');
        await sees('The store is healthy.');
        await sees('255 records, full');
        await treeRow(/bootCount\s*41/).waitFor();

        await press(/^Continue/);
        await sees(/Since stop 1 \(main\.c:\d+\): bootCount 41 → 42; page 1 ERASED → RECEIVE/);
        await treeRow('41 → 42').waitFor();
        await press(/^Continue/);
        await view.getByRole('treeitem', { name: /Page 1.*2 records.*RECEIVE/ }).waitFor();
        await sees(/Since stop 2 \(store\.c:\d+\)/);
        assert.ok(await page.evaluate(() => document.activeElement?.tagName !== 'IFRAME'), 'the view took no focus');
        await window.screenshot('debug-transfer');

        await view.getByRole('button', { name: 'Simulate recovery' }).click();
        await view.getByRole('option', { name: /Erase page 0/ }).waitFor();
        await view.getByRole('option', { name: /setpoint.*21\.5.*kept/ }).waitFor();
        await window.screenshot('debug-recovery');
        await view.getByRole('button', { name: /^Close/ }).click();

        await press(/^Continue/);
        await sees('mode eco → boost; page 0 VALID → ERASED; page 1 RECEIVE → VALID');
        await press(/^Continue/);
        await sees('The target is running. This is the last stop');
        await treeRow('running · showing stop 4').waitFor();
        await window.screenshot('debug-running');
        await press(/^Disconnect/);
        await sees('The session has ended. This is the last snapshot.');
        await treeRow('eco → boost').waitFor();
        await window.screenshot('debug-ended');
        assert.ok(!window.requests().some(({ command }) => command === 'evaluate'), 'the symbol came from the ELF');
      });
    });

    it('detects the store in a watched array', async () => {
      await debuggingFirmware({}, async (window) => {
        const { page, view } = window;
        await page.getByRole('button', { name: 'Watch Section' }).hover();
        await page.getByRole('button', { name: 'Add Expression' }).click();
        await page.locator('.debug-watch input').fill('pages');
        await page.locator('.debug-watch input').press('Enter');
        await page.locator('.debug-watch .value', { hasText: /\[2\]/ }).waitFor();
        await page.locator('.debug-watch .name').click({ button: 'right' });
        await window.menu('Inspect Target');
        await window.sees('Detected:');
        await view.getByRole('treeitem', { name: /Page 0.*0x00010000.*255 records/ }).waitFor();
        assert.deepEqual(window.reads()[0].arguments, { memoryReference: '0x10000', count: 2048 });
      });
    });
  },
  { needsTarget: true },
);

describeInWorkbench('Inspect Target with a scripted adapter', () => {
  it('keeps a timeline, reads only while a view is visible, and carries on after a restart', async () => {
    const board = script('Board', { manner: 'cortex-debug', expressions: SYMBOL });
    const files = {
      ...IMAGES,
      'board.flash.yaml': LAYOUT,
      'other.flash.yaml': LAYOUT.replace('_store_start', '0x1000'),
    };
    await debugging(files, [board], async (window) => {
      const { view, sees, press, reads, treeRow } = window;
      await window.start('Board');
      await window.stoppedIn(/app\.c\s*10/);
      assert.deepEqual(reads(), []);
      await press(/^Inspect Target/);
      await sees('The store is healthy.');
      await press(/^Step Over/);
      await sees('Since stop 1 (app.c:10): bootCount 41 → 42');

      await window.treeHeader.click();
      await window
        .tab('Flash: Board')
        .getByRole('button', { name: /^Close/ })
        .click();
      await window.tab('Flash: Board').waitFor({ state: 'detached' });
      const before = reads().length;
      await press(/^Step Over/);
      await window.stoppedIn(/app\.c\s*12/);
      await window.page.waitForTimeout(500);
      assert.equal(reads().length, before);
      await window.treeHeader.click();
      await treeRow('42 → 43').waitFor();
      await treeRow('The store is healthy').click();

      const choose = async (dropdown: string, stop: RegExp) => {
        await view.getByRole('combobox', { name: dropdown }).click();
        await view.getByRole('option', { name: stop }).click();
      };
      await choose('Stop to compare with', /Stop 1/);
      await sees('bootCount 41 → 43');
      await choose('Stop to show', /Stop 2 · app\.c:11/);
      await sees('This is an earlier snapshot');
      await view.getByRole('button', { name: 'Save snapshot' }).click();
      const fileName = window.prompt.locator('.quick-input-box input');
      await eventually(async () => assert.match(await fileName.inputValue(), /Board\.stop-2\.hex$/));
      await window.prompt.getByRole('button', { name: 'OK' }).click();
      const saved = await eventually(() => readDump(window.read('Board.stop-2.hex')).memory);
      assert.deepEqual(saved, [{ address: BASE, bytes: IMAGES['42.bin'] }]);

      await press(/^Restart/);
      await sees('Since stop 3 (app.c:12): bootCount 43 → 41');
      await press(/^Stop/);
      await sees('The session has ended.');
      fs.writeFileSync(path.join(window.folder, 'board.flash.yaml'), LAYOUT.replace('bootCount', 'starts'));
      await sees('starts 43 → 41');
    });
  });

  it('finds the store with no layout, in several sessions at once', async () => {
    const chip = new Uint8Array(0x10000).fill(0xff);
    chip.set(storeAt(41), 0xf800);
    const pages = { name: 'pages', evaluateName: 'pages', type: 'uint32_t [512]', value: '[512]' };
    const expressions = { '(unsigned long)&(pages)': String(BASE), '(unsigned long)sizeof(pages)': '2048' };
    const configurations = [
      script('PlatformIO', { type: 'platformio-debug', manner: 'platformio', base: 0x08000000, images: ['chip.bin'] }),
      script('By variable', { variables: [pages], expressions, images: ['43.bin'], servertype: 'jlink' }),
    ];
    await debugging({ ...IMAGES, 'chip.bin': chip }, configurations, async (window) => {
      const { view, page, sees, press, treeRow } = window;
      await window.start('PlatformIO');
      await window.stoppedIn(/app\.c\s*10/);
      await press(/^Inspect Target/);
      await window.prompt.getByText('Search the flash').waitFor();
      await window.screenshot('debug-no-layout');
      await window.pick('Search the flash');
      await window.answer('Search which range', '0x08000000 + 64K');
      await sees('Detected:');
      await view.getByRole('treeitem', { name: /Page 0.*0x0800F800.*42 records/ }).waitFor();
      await window
        .tab('Flash: PlatformIO')
        .getByRole('button', { name: /^Close/ })
        .click();

      await window.start('By variable');
      await page
        .locator('.debug-call-stack .session', { hasText: /By variable.*Paused/ })
        .getByText('By variable')
        .click();
      await page.locator('.debug-variables').getByText('pages').click({ button: 'right' });
      await window.menu('Inspect Target');
      await view.getByRole('treeitem', { name: /Page 0.*44 records/ }).waitFor();
      await press(/^Step Over/);
      await sees('ExcludeFlashCacheRange 0x0800F800-0x0800FFFF');
      await treeRow('PlatformIO').waitFor();
      await treeRow('By variable').waitFor();
      await window.screenshot('debug-two-sessions');
      await view.getByRole('button', { name: 'Save as layout' }).click();
      assert.match(await eventually(() => window.text('By-variable.flash.yaml')), /base: 0x0800F800/);
    });
  });

  it('waits for a running target, and says what it could not read', async () => {
    const more = { startsRunning: true, silentAt: 1, expressions: SYMBOL, images: ['half.bin', '42.bin'] };
    const files = { ...IMAGES, 'half.bin': storeAt(41).subarray(0, 1500) };
    await debugging(files, [script('Flaky', more)], async (window) => {
      const { view, page, sees, press } = window;
      await window.start('Flaky');
      await page.locator('.call-stack-state-message', { hasText: 'Running' }).waitFor();
      await window.command('Flashlens: Inspect Target');
      await window.prompt.getByText('Search the flash').waitFor();
      await page.keyboard.press('Escape');
      await sees('The target is running. Its flash is read when it stops.');
      await press(/^Pause/);
      await sees('The target is stopped.');
      await view.getByRole('button', { name: 'Choose scheme and address' }).click();
      await window.pick('ST AN2594');
      await window.answer('Where does the store start?', '_store_start');
      await sees('The debugger did not give the bytes at 0x0800FDDC–0x0800FFFF.');
      await sees('548 bytes');
      await window.treeRow('Some bytes are unknown').waitFor();
      await window.screenshot('debug-unread');

      await press(/^Step Over/);
      await page
        .locator('.notification-toast', { hasText: 'Reading the flash of Flaky' })
        .getByRole('button', { name: 'Cancel' })
        .click();
      await sees('The read was cancelled.');
      await sees('this is still stop 1');
      await press(/^Step Over/);
      await sees('The store is healthy.');
    });
  });
});
