import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { toHex } from '../../src/dump/bytes';
import { recorded } from '../support/corpus';
import { inspected, readAfterBoot } from '../support/regions';
import { recordedFiles, sampleFiles } from '../support/samples';
import { describeInWorkbench, eventually, openWindow } from '../support/workbench';

describeInWorkbench('the inspector', () => {
  it('explains a recorded interrupted transfer, simulates its recovery and saves the result', async () => {
    const { region, cases } = recorded('st-an2594/default');
    const recording = cases.find(({ name }) => name === 'interrupted')!;
    const window = await openWindow(recordedFiles('st-an2594/default', 'interrupted'));
    const { view, page } = window;
    const violations: string[] = [];
    page.on(
      'console',
      (message) => /Content Security Policy.*nonce/.test(message.text()) && violations.push(message.text()),
    );
    await window.openDump('unit.hex');
    await view.getByText(/Power failed during a page transfer\. The next boot .* all 3 values survive/).waitFor();

    await view.getByRole('treeitem', { name: /Page 1.*RECEIVE/ }).hover();
    assert.match(
      await view.getByRole('tooltip').innerText(),
      /EE EE \(RECEIVE\).*Likely cause.*Next boot.*Mark page 1 VALID/s,
    );

    await view.getByRole('button', { name: 'Simulate recovery' }).click();
    const steps = view.getByRole('listbox', { name: 'Flash operations' }).getByRole('option');
    await eventually(async () => assert.equal(await steps.count(), recording.bootOps.length));
    for (const [key, value] of Object.entries(recording.values)) {
      const number = Buffer.from(value, 'hex').readUInt16LE();
      await view
        .getByRole('option', { name: new RegExp(`0x${Number(key).toString(16)} \\d+ ${number} kept`, 'i') })
        .waitFor();
    }
    await view.getByRole('treeitem', { name: /Page 0.*ERASED/ }).waitFor();
    await view.getByRole('button', { name: 'Previous step' }).click();
    await view.getByRole('button', { name: 'Page 0, VALID' }).waitFor();
    await view.getByRole('button', { name: 'Before the boot' }).click();
    await view.getByRole('button', { name: 'Page 1, RECEIVE' }).waitFor();

    await view.getByRole('button', { name: 'Save as BIN' }).click();
    await window.answer('Save as', path.join(window.folder, 'after.bin'));
    const saved = await eventually(() => window.read('after.bin'));
    assert.equal(toHex(saved), toHex(inspected(region, recording.image).boot.bytes));
    assert.deepEqual(readAfterBoot(region, saved), recording.values);
    assert.deepEqual(violations, []);
  });

  it('works by keyboard, links tree and bytes, filters, and keeps its state when hidden', async () => {
    const window = await openWindow(sampleFiles('st-an2594'));
    const { view, page } = window;
    const chosen = view.getByRole('treeitem', { selected: true });
    await window.openDump('unit.hex');
    await view.locator('#byte-10').click();
    assert.match(await chosen.innerText(), /key not written/);

    await view.getByRole('tree').press('ArrowUp');
    await view.getByRole('tooltip').getByText('mode (0x6666) = eco').waitFor();
    assert.equal(await view.locator('#byte-6').getAttribute('class'), 'current field-key');
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('ArrowDown');
    await eventually(async () => assert.match(await chosen.innerText(), /value: 01 00/));

    await view.getByRole('tab', { name: 'Findings' }).click();
    await view.getByRole('button', { name: 'Show 0x0800F808' }).click();
    await eventually(async () => assert.match(await chosen.innerText(), /key not written/));

    await view.getByRole('textbox').fill('bootcount 17');
    await view.getByRole('treeitem', { name: /bootCount \(0x5555\) = 170/ }).waitFor();
    assert.equal(await view.getByRole('treeitem', { name: 'setpoint' }).count(), 0);

    await window.explorerItem('board.flash.yaml').dblclick();
    await page.locator('.view-lines').getByText('regions').waitFor();
    await page.getByRole('tab', { name: 'unit.hex' }).click();
    await view.getByRole('treeitem', { name: /bootCount \(0x5555\) = 170/ }).waitFor();
    assert.equal(await view.getByRole('textbox').inputValue(), 'bootcount 17');
  });

  it('follows its files: a changed layout, a broken line, a deleted dump', async () => {
    const files = sampleFiles('st-an2594');
    const window = await openWindow(files, { restricted: true });
    const { view, page } = window;
    const put = (name: string, text: string) => fs.writeFileSync(path.join(window.folder, name), text);
    await page.locator('.statusbar').getByText('Restricted Mode').waitFor();
    await window.openDump('unit.hex');
    await view.getByRole('treeitem', { name: /mode .* eco/ }).waitFor();

    put('board.flash.yaml', files['board.flash.yaml'].replace('name: mode', 'name: "<b>gear</b>"'));
    await view.getByRole('treeitem', { name: '<b>gear</b> (0x6666)' }).waitFor();

    const lines = files['unit.hex'].split('\n');
    put('unit.hex', lines.with(99, lines[99].replace(/..$/, 'zz')).join('\n'));
    await view.getByRole('alert').getByText('unit.hex, line 100').waitFor();
    await view.getByText('The dump lacks 16 bytes of the store').waitFor();
    await page
      .locator('.statusbar')
      .getByLabel(/Errors: 1/)
      .first()
      .waitFor();
    await window.screenshot('broken-line');

    fs.rmSync(path.join(window.folder, 'unit.hex'));
    await view.getByText('there is no such file. This is how it was when last read').waitFor();
    await view.getByRole('treeitem', { name: /Page 0/ }).waitFor();
  });

  it('detects a store with no layout and saves it; asks where nothing can be detected', async () => {
    const window = await openWindow({
      'unit.hex': sampleFiles('ti-mspm0-b')['unit.hex'],
      'page.bin': recorded('nxp-an2346/default').image('healthy'),
    });
    const { view } = window;
    await window.openDump('page.bin');
    await window.answer('Which scheme does page.bin hold?', 'an2346');
    await window.answer('Where does the store start?', '0xF040');
    await view.getByRole('treeitem', { name: /Page 0 0xF040/ }).waitFor();
    await view.getByRole('button', { name: 'Save as layout' }).waitFor();

    await window.openDump('unit.hex');
    await view.getByText('Detected:').waitFor();
    await view.getByRole('tab', { name: 'Scheme' }).click();
    await view.getByText('Runners-up').waitFor();
    await window.screenshot('detected');
    await view.getByRole('button', { name: 'Save as layout' }).click();
    await view.getByText('Intel HEX · unit.flash.yaml').waitFor();
    assert.match(window.text('unit.flash.yaml'), /scheme: ti-mspm0-b\n\s+base: 0x0001E000/);
  });
});
