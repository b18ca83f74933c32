// Takes the pictures of the README and the walkthrough in the real workbench, and those for review in out/screenshots.
import path from 'node:path';
import { firmwareFile } from '../test/firmware/emulator';
import { ROOT } from '../test/support/cli';
import { debuggingFirmware } from '../test/support/debugging';
import { sampleFiles } from '../test/support/samples';
import { layoutFixture } from '../test/support/validation';
import { closeWindows, openWindow, shutDown, type Window, type WindowOptions } from '../test/support/workbench';
import { installDebianPackages, must } from './lib/machine.mjs';

const QUIET = { 'breadcrumbs.enabled': false, 'editor.minimap.enabled': false };

async function open(scheme: string, options: WindowOptions = {}) {
  await closeWindows();
  const window = await openWindow(sampleFiles(scheme, 'unit-17.hex'), {
    viewport: { width: 1120, height: 900 },
    settings: QUIET,
    ...options,
  });
  await window.openDump('unit-17.hex');
  await window.view.getByRole('treeitem').first().waitFor();
  await window.command('View: Toggle Primary Side Bar Visibility');
  return window;
}

async function save({ page }: Window, file: string) {
  await page.waitForTimeout(700);
  await page.locator('.part.editor').screenshot({ path: path.join(ROOT, `${file}.png`) });
  // A palette takes a third of the room in the package.
  must('mogrify', ['+dither', '-colors', '255', '-strip', '-type', 'Palette', `${file}.png`]);
}

async function inspector(file: string, options?: WindowOptions) {
  const window = await open('st-an2594', options);
  const { view } = window;
  await view.getByRole('button', { name: 'Simulate recovery' }).click();
  await view.getByRole('option', { name: 'Write key 0x5555' }).click();
  await view.getByRole('treeitem', { name: 'key not written' }).hover({ position: { x: 250, y: 10 } });
  await view.getByRole('tooltip').waitFor();
  await save(window, file);
}

async function sweep(file: string, options?: WindowOptions) {
  const window = await open('nxp-an11008', options);
  const { view } = window;
  await view.getByRole('button', { name: 'Try power cuts' }).click();
  await view.getByRole('button', { name: 'Run sweep' }).click();
  await view.getByRole('button', { name: 'Open a failing cut' }).first().click();
  await view.getByText('Simulated flash').waitFor();
  await save(window, file);
  await view.getByRole('button', { name: 'Rescue values' }).click();
  await view.getByRole('option', { name: 'setpoint' }).click();
  await view.getByText('The image boots').waitFor();
  await save(window, `out/screenshots/${path.basename(file)}-rescue`);
}

async function annotate(file: string) {
  const window = await open('esp-idf-nvs', { viewport: { width: 1120, height: 760 } });
  const { view } = window;
  await view.getByRole('tab', { name: 'Values' }).click();
  await view.getByRole('treeitem', { name: 'app/mode' }).click();
  await view.getByRole('button', { name: 'Add note' }).click();
  await window.answer('Note on', 'The customer never chose this mode');
  await view.getByRole('treeitem', { name: /app\/mode.*customer/ }).hover({ position: { x: 120, y: 10 } });
  await view.getByRole('tooltip').waitFor();
  await save(window, file);
}

const OUTGROWN = `device: STM32F103C8
firmware: [app.elf]
lifetimeYears: 10
regions:
  - name: settings
    scheme: st-an2594
    base: 0x0800F800
    params: { pageSize: 1K, keys: [1] }
    variables:
      1: { name: hours, writesPerDay: 500 }
`;

async function validate(file: string) {
  await closeWindows();
  const files = { 'board.flash.yaml': OUTGROWN, 'app.elf': layoutFixture('code-too-big.elf') };
  const window = await openWindow(files, { viewport: { width: 1120, height: 680 }, settings: QUIET });
  await window.explorerItem('board.flash.yaml').dblclick();
  await window.page.locator('.squiggly-error').waitFor();
  await window.command('Flashlens: Preview Layout');
  await window.view.getByText('years needed').waitFor();
  await window.command('View: Toggle Primary Side Bar Visibility');
  await window.page.mouse.move(300, 500);
  await save(window, file);
}

async function debug(file: string) {
  await closeWindows();
  await debuggingFirmware({ 'board.flash.yaml': firmwareFile('board.flash.yaml') }, async (window) => {
    await window.command('Flashlens: Inspect Target');
    await window.sees('The store is healthy.');
    await window.press(/^Continue/);
    await window.sees('bootCount 41 → 42');
    await window.page.mouse.move(600, 700);
    await save(window, file);
  });
}

const PICTURES: Record<string, () => Promise<void>> = {
  inspector: () => inspector('media/walkthrough/inspector'),
  sweep: () => sweep('media/walkthrough/sweep'),
  annotate: () => annotate('media/walkthrough/annotate'),
  validate: () => validate('media/walkthrough/validate'),
  debug: () => debug('media/walkthrough/debug'),
  async review() {
    const narrow = { viewport: { width: 520, height: 900 } };
    await inspector('out/screenshots/light', { theme: 'light' });
    await inspector('out/screenshots/contrast', { theme: 'contrast' });
    await inspector('out/screenshots/narrow', narrow);
    await sweep('out/screenshots/narrow-sweep', { ...narrow, theme: 'light' });
  },
};

async function main() {
  installDebianPackages({ mogrify: 'imagemagick' });
  const wanted = process.argv.slice(2);
  for (const [name, take] of Object.entries(PICTURES)) if (!wanted.length || wanted.includes(name)) await take();
}

main().finally(shutDown);
