// The view in the real workbench, on 100,000 records and on 500.
import { uintBytes } from '../../src/dump/bytes';
import { layoutText } from '../../src/layout/edit';
import { imageWith, regionOf } from '../../test/support/regions';
import { openWindow, shutDown } from '../../test/support/workbench';
import { median, report } from './measure';

function files(name: string, records: number) {
  const region = regionOf('st-an3969', { pageSize: 1024 * Math.ceil((records + 2) / 256) });
  const bytes = imageWith(region, { 0: '0000' });
  for (let i = 1; i <= records; i++) bytes.set([...uintBytes(i, 2), ...uintBytes(i % (records / 100), 2)], 4 * i);
  return { [`${name}.bin`]: bytes, [`${name}.flash.yaml`]: layoutText([region]) };
}

export async function view() {
  const settings = { 'workbench.editorAssociations': { '*.bin': 'flashlens.dump' } };
  const window = await openWindow({ ...files('small', 500), ...files('large', 100_000) }, { settings });
  const { view, page } = window;
  const firstPaint = async (name: string) => {
    await window.command('View: Close All Editors');
    await page.waitForTimeout(500);
    const start = performance.now();
    await window.explorerItem(`${name}.bin`).click();
    await view.locator('body').evaluate(async () => {
      while (!document.querySelector('[role=treeitem]')) await new Promise(requestAnimationFrame);
    });
    return performance.now() - start;
  };
  await firstPaint('small');
  const ratios = [];
  for (let round = 0; round < 5; round++) ratios.push((1 / (await firstPaint('small'))) * (await firstPaint('large')));
  report('view, 100,000 records / 500 records: time to first paint', median(ratios), 2);
  report('view, 100,000 records: rows in the DOM', await view.locator('.row, .bytes').count(), 300);

  await view.locator('body').evaluate((body) => {
    body.dataset.longest = '0';
    new PerformanceObserver((list) => {
      body.dataset.longest = String(
        Math.max(Number(body.dataset.longest), ...list.getEntries().map(({ duration }) => duration)),
      );
    }).observe({ type: 'longtask' });
  });
  await view.getByRole('tree').hover();
  for (let turn = 0; turn < 40; turn++) await page.mouse.wheel(0, 50_000);
  await view.getByRole('textbox').pressSequentially('0x01', { delay: 400 });
  await view.getByRole('textbox').fill('');
  await page.waitForTimeout(1000);
  const longest = await view.locator('body').getAttribute('data-longest');
  report('view, 100,000 records: longest task, ms, scrolling and filtering (0: none over 50)', Number(longest), 50);
  await shutDown();
}
