import assert from 'node:assert/strict';
import path from 'node:path';
import { recordedFiles, sampleFiles } from '../support/samples';
import { describeInWorkbench, eventually, openWindow } from '../support/workbench';

describeInWorkbench('power cuts and rescue', () => {
  it('sweeps AN11008, opens a failing cut, warns, and rescues the values', async () => {
    const layout = sampleFiles('nxp-an11008')['board.flash.yaml'];
    const window = await openWindow({ ...recordedFiles('nxp-an11008/default', 'blank'), 'board.flash.yaml': layout });
    const { view } = window;
    await window.openDump('unit.hex');
    await view.getByRole('button', { name: 'Try power cuts' }).click();
    await view.getByRole('button', { name: 'Run sweep' }).click();
    await view.getByText(/The store fails after \d+ of \d+ cuts/).waitFor();

    // The first transfer comes half-way along the strip.
    await view.getByRole('img', { name: /operations, \d+ unsafe/ }).click();
    await view.getByText('just before “Mark page 1 valid”').first().waitFor();
    await view.getByRole('button', { name: 'Previous failing cut' }).click();
    await view.getByText('Do not power this board up: the next boot erases 3 values that are still readable').waitFor();
    await window.screenshot('sweep');

    await view.getByRole('button', { name: 'Rescue values' }).click();
    await view.getByText('The image boots, and 3 values read back').waitFor();
    await view.getByRole('option', { name: 'bootCount' }).click();
    await view.getByRole('textbox', { name: 'Value', exact: true }).fill('70000');
    await window.page.keyboard.press('Enter');
    await view.getByRole('alert').getByText('65535').waitFor();
    await view.getByRole('textbox', { name: 'Value', exact: true }).fill('42');
    await window.page.keyboard.press('Enter');
    await view.getByRole('option', { name: /bootCount.* 42 edited/ }).waitFor();
    await view.getByRole('option', { name: 'setpoint' }).click();
    await view.getByRole('combobox', { name: 'history' }).click();
    await view.getByRole('option', { name: 'superseded' }).nth(1).click();
    await view.getByRole('option', { name: /setpoint.*older value/ }).waitFor();
    await view.getByText('The image boots, and 3 values read back').waitFor();
    await window.screenshot('rescue');

    await view.getByRole('button', { name: 'Save as HEX' }).click();
    await window.answer('Save as', path.join(window.folder, 'rescued.hex'));
    await eventually(() => assert.ok(window.has('rescued.hex')));
    const [region] = window.flashlens('recover', 'rescued.hex', '--layout', 'board.flash.yaml', '--json').json[0]
      .regions;
    assert.deepEqual([region.result, region.lost, Object.keys(region.values).length], ['ok', [], 3]);
    assert.match(Object.values(region.values).join(), /^2a00/);
  });

  it('shows the progress of a long sweep, and cancels it', async () => {
    const window = await openWindow(sampleFiles('st-an3969'));
    const { view } = window;
    await window.openDump('unit.hex');
    await view.getByRole('button', { name: 'Try power cuts' }).click();
    await view.getByRole('combobox', { name: 'Where to cut' }).click();
    await view.getByRole('option', { name: 'All of these' }).click();
    await view.getByRole('button', { name: 'Run sweep' }).click();
    await eventually(async () => assert.ok(Number(await view.getByRole('progressbar').getAttribute('value')) > 0));
    await view.getByRole('button', { name: 'Cancel' }).click();
    await view.getByRole('button', { name: 'Run sweep' }).waitFor();
    assert.equal(await view.getByText(/The store (fails|survives)/).count(), 0);
  });
});
