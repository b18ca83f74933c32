import assert from 'node:assert/strict';
import { toHex } from '../../../src/dump/bytes';
import { findScheme } from '../../../src/schemes/registry';
import { configurations, recorded, unpack } from '../../support/corpus';
import { hexValues, inspected, written } from '../../support/regions';

for (const id of configurations().filter((one) => findScheme(one.split('/')[0]))) {
  describe(`recordings of ${id}`, () => {
    const { region, cases, workload } = recorded(id);

    it('boot as the vendor’s driver did', () => {
      for (const one of cases) {
        const { boot } = inspected(region, one.image);
        assert.equal(boot.result, one.bootResult, one.name);
        if (['hang', 'crash'].includes(one.bootResult)) continue;
        const operations = boot.operations.map((step) =>
          step.op === 'erase'
            ? { op: step.op, offset: step.offset, length: step.length }
            : { op: step.op, offset: step.offset, data: toHex(step.data) },
        );
        assert.deepEqual(operations, one.bootOps, one.name);
        // That recording holds only the first 256 bytes of its oversized value.
        if (one.name !== 'size-too-large') assert.deepEqual(hexValues(boot.values), one.values, one.name);
      }
    });

    it('decode to the driver’s values when healthy, with no error', () => {
      const healthy = cases.find(({ name }) => name === 'healthy')!;
      const { values, verdict } = inspected(region, healthy.image);
      assert.deepEqual(hexValues(values), healthy.values);
      assert.notEqual(verdict.level, 'error');
    });

    it('come out of the same writes byte for byte', () => {
      for (const { after, image } of workload.checkpoints) {
        assert.equal(toHex(written(region, workload.writes.slice(0, after))), toHex(unpack(image)), `after ${after}`);
      }
    });
  });
}
