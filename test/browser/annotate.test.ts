import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { imageFile } from '../../src/analysis/imageFile';
import { layoutText } from '../../src/layout/edit';
import { modelOf } from '../../src/layout/region';
import { fixture } from '../support/cli';
import { regionOf, written } from '../support/regions';
import { describeInWorkbench, eventually, openWindow } from '../support/workbench';

const LAYOUT = `# Rev B boards
regions:
  - scheme: st-an2594 # ST's example, unchanged
    base: 0x0800F800
`;
const DUMP = fs.readFileSync(fixture('dumps/srec_cat-16.hex'), 'utf8');

describeInWorkbench('annotating', () => {
  it('names a key and adds a note, which are there on reopening; comments and the dump are untouched', async () => {
    const window = await openWindow({ 'unit.hex': DUMP, 'board.flash.yaml': LAYOUT });
    const { view } = window;
    await window.openDump('unit.hex');
    await view.getByRole('tab', { name: 'Values' }).click();
    await view.getByRole('treeitem', { name: '0x7777' }).click();
    await view.getByRole('button', { name: 'Name key' }).click();
    await window.answer('Name for key 0x7777', 'offset');
    await view.getByRole('treeitem', { name: 'offset (0x7777) 57005' }).waitFor();
    await view.getByRole('button', { name: 'Set type' }).click();
    await window.pick(/^i16$/);
    await view.getByRole('treeitem', { name: 'offset (0x7777) -8531' }).waitFor();
    await view.getByRole('button', { name: 'Undo: set the type of offset' }).click();
    await view.getByRole('treeitem', { name: 'offset (0x7777) 57005' }).waitFor();
    await view.getByRole('button', { name: 'Add note' }).click();
    await window.answer('Note on', 'Seen on <i>three</i> returns');
    await view.getByText('Seen on <i>three</i> returns').waitFor();

    await window.command('View: Close All Editors');
    await window.openDump('unit.hex');
    await view.getByRole('tab', { name: 'Values' }).click();
    await view.getByRole('treeitem', { name: /offset \(0x7777\).*three/ }).hover();
    await view.getByRole('tooltip').getByText('Seen on <i>three</i> returns').waitFor();
    await window.screenshot('annotated');
    assert.equal(window.text('board.flash.yaml'), `${LAYOUT}    variables:\n      0x7777: { name: offset }\n`);
    assert.equal(window.text('unit.hex'), DUMP);

    await view.getByRole('button', { name: 'More actions' }).click();
    await window.pick('Export an HTML report');
    await window.answer('Save as', path.join(window.folder, 'ticket.html'));
    assert.match(await eventually(() => window.text('ticket.html')), /Seen on &.*three/);

    const malformed = 'notes: [ { address: oops';
    fs.writeFileSync(path.join(window.folder, 'unit.hex.notes.yaml'), malformed);
    await view.getByRole('alert').getByText('unit.hex.notes.yaml, line 1').waitFor();
    await view.locator('#byte-4').click();
    await view.getByRole('button', { name: 'Add note' }).click();
    await window.answer('Note on', 'another');
    await window.page.locator('.notification-toast').getByText('unit.hex.notes.yaml was not changed').waitFor();
    assert.equal(window.text('unit.hex.notes.yaml'), malformed);
  });

  it('imports key names from a header, and compares two dumps from the Explorer', async () => {
    const region = regionOf('st-an2594', {}, 0x0800f800);
    const dump = (...values: string[]) =>
      imageFile(
        [
          {
            region,
            bytes: written(
              region,
              values.map((value) => ({ key: '21845', value })),
            ),
          },
        ],
        '.hex',
      );
    const window = await openWindow({
      'a.hex': dump('2900'),
      'b.hex': dump('2900', '2a00'),
      'board.flash.yaml': LAYOUT,
      'keys.h': '#define BASE 0x5500\nenum { bootCount = BASE + 0x55, spare = ELSEWHERE };\n',
    });
    await window.explorerItem('keys.h').click({ button: 'right' });
    await window.menu('Import Names from C Header');
    await window.pick('Key names');
    await window.prompt.getByText('Which of these are keys?').waitFor();
    await window.prompt.locator('.quick-input-box input').fill('bootCount');
    await window.pick('bootCount');
    await window.prompt.getByRole('button', { name: 'OK' }).click();
    await window.page
      .locator('.notification-toast')
      .getByText(/Imported 1 key .* 1 thing/)
      .waitFor();

    await window.explorerItem('a.hex').click();
    await window.explorerItem('b.hex').click({ modifiers: ['Control'] });
    await window.explorerItem('b.hex').click({ button: 'right' });
    await window.menu('Compare Dumps with Flashlens');
    await window.view.getByText('Since a.hex: bootCount 41 → 42').waitFor();
    await window.view.getByRole('tab', { name: 'Changes' }).click();
    await window.view.getByRole('option', { name: /0x0800F808 FF FF FF FF → 2A 00 55 55/ }).click();
    await window.screenshot('compared');
  });

  it('decodes a listing from the clipboard', async () => {
    const window = await openWindow({});
    await window.page.evaluate(
      (text) => navigator.clipboard.writeText(text),
      fs.readFileSync(fixture('dumps/openocd-mdw.txt'), 'utf8'),
    );
    await window.command('Flashlens: Inspect Selection or Clipboard');
    await window.view.getByRole('tab', { name: 'Values' }).click();
    await window.view.getByRole('treeitem', { name: '0x5555 2024' }).waitFor();
  });

  it('says that a scheme rests on its note, and fits its checksum into the layout', async () => {
    const actual = regionOf('microchip-flash-only', { crc: 'crc-32/mpeg-2', endian: 'big' });
    const { max } = modelOf(actual).keys.valueSize('0');
    const bytes = written(
      actual,
      ['11', '22', '33'].map((byte) => ({ key: '0', value: byte.repeat(max) })),
    );
    const window = await openWindow({ 'unit.bin': bytes, 'board.flash.yaml': layoutText([{ ...actual, params: {} }]) });
    const { view } = window;
    await window.openDump('unit.bin');
    await view.getByRole('button', { name: 'from the application note alone' }).click();
    await view.getByRole('button', { name: 'Fit to this dump' }).click();
    await window.prompt.getByText('Write the best fit into the layout').waitFor();
    await window.screenshot('fit');
    await window.pick('Write the best fit into the layout');
    await view.getByText('The store is healthy').waitFor();
    assert.match(window.text('board.flash.yaml'), /crc-32\/mpeg-2/);

    await view.getByRole('combobox', { name: 'endian' }).click();
    await view.getByRole('option', { name: 'little' }).click();
    await eventually(() => assert.match(window.text('board.flash.yaml'), /endian: little/));
  });
});
