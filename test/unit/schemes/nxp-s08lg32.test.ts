import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { runCalls } from '../../../src/analysis/calls';
import { modelOf, type Region } from '../../../src/layout/region';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { itReports } from '../../support/schemes';

const ID = 'nxp-s08lg32';
/** Three records of four bytes fit in a sector. */
const SMALL = { pageSize: 16, dataSize: 2 };
const [ACTIVE, SPARE, WORN] = ['00 0001', 'ff 0001', 'ff 0002'];
const [OLD, NEW, OTHER] = ['00 01 aaaa', '00 01 bbbb', '00 02 cccc'];
const FULL = ACTIVE + OLD + OTHER + NEW;
const VALUES = { 1: 'bbbb', 2: 'cccc' };

function sectors(pages: string[], params = {}): [Region, Uint8Array] {
  const region = regionOf(ID, { ...SMALL, pageCount: pages.length, ...params });
  return [region, imageWith(region, Object.fromEntries(pages.map((hex, i) => [16 * i, hex])))];
}

function assertWrites(before: string[], key: string, value: string, after: string[], params = {}) {
  const [region, bytes] = sectors(before, params);
  assert.deepEqual(written(region, [{ key, value }], bytes), sectors(after, params)[1]);
}

describe(ID, () => {
  it('tells the four sector states of table 4 apart', () => {
    const { pages } = inspected(...sectors(['', SPARE, SPARE + OLD, `5a 0001${OLD}`]));
    assert.deepEqual(
      pages.map(({ status }) => status),
      ['blank', 'alternative', 'update', 'active'],
    );
  });

  it('programs the id, the data and then the status', () => {
    const offsets: number[] = [];
    const { driver } = driverOnCopy(...sectors([ACTIVE, SPARE]), ({ offset }) => offsets.push(offset));
    driver.boot();
    driver.write('1', bytesOf('aaaa'));
    assert.deepEqual(offsets, [4, 5, 6, 3]);
  });

  it('keeps the earlier value after a cut in a record, and writes on in the next slot, as in table 3', () => {
    for (const partial of ['ff 01 ffff', 'ff 01 bbff', 'ff 01 bbbb']) {
      assert.deepEqual(readAfterBoot(...sectors([ACTIVE + OLD + partial, SPARE])), { 1: 'aaaa' });
      assertWrites([ACTIVE + OLD + partial, SPARE], '1', 'bbbb', [ACTIVE + OLD + partial + NEW, SPARE]);
    }
  });

  it('fills the next active sector before it compacts', () => {
    assertWrites([FULL, ACTIVE, SPARE], '1', 'aaaa', [FULL, ACTIVE + OLD, SPARE]);
  });

  it('compacts the oldest sector, and counts its erase', () => {
    assertWrites([FULL, SPARE], '1', 'aaaa', [WORN, ACTIVE + OTHER + NEW + OLD]);
    assertWrites([FULL, SPARE], '1', 'aaaa', [WORN, ACTIVE + NEW + OTHER + OLD], { copyOrder: 'id' });
    assertWrites([FULL, SPARE], '1', 'aaaa', [WORN, ACTIVE + OLD + OTHER], { newRecord: 'before' });
  });

  it('compacts again when the oldest sector holds only latest records, and gives up when all do', () => {
    const live = `${ACTIVE}00 03 3333 00 04 4444 00 05 5555`;
    assertWrites([live, FULL, SPARE], '1', 'aaaa', [`00 0002${OTHER}${NEW}${OLD}`, WORN, live]);
    assert.throws(() => assertWrites([live, SPARE], '1', 'aaaa', []), /EE_ERROR_NOMEM/);
  });

  it('shows the values at each stage of a compaction, and invents no recovery', () => {
    const stages = [
      [FULL, SPARE + OTHER],
      [FULL, ACTIVE + OTHER + NEW],
      [`00 0002${OTHER}${NEW}`, `${ACTIVE}${OLD}${OTHER}00 01 bbff`],
      ['', ACTIVE + OTHER + NEW],
    ];
    for (const pages of stages) {
      const { values, boot } = inspected(...sectors(pages));
      assert.deepEqual([hexValues(values), boot.result, boot.operations], [VALUES, 'unspecified', []]);
    }
  });

  it('takes no values from records that are read at the wrong length', () => {
    const writes = ['10', '20', '30', '40', '50', '60'].map((byte) => ({ key: '1', value: byte.repeat(7) }));
    const { values, findings } = inspected(
      regionOf(ID),
      written(regionOf(ID, { dataSize: 7 }), writes.concat(writes.slice(1))),
    );
    assert.deepEqual([values.size, findings[0].code], [0, `${ID}.statuses-differ`]);
  });

  it('erases every sector on deinit', () => {
    const [region, bytes] = sectors([FULL, SPARE]);
    assert.deepEqual(runCalls(region, bytes, [{ call: 'deinit' }]), imageWith(region));
  });

  it('follows other offsets, field orders and byte orders', () => {
    const params = {
      statusOffset: 2,
      headerSize: 4,
      fieldOrder: 'id-data-status',
      idSize: 2,
      endian: 'little',
      statusValue: 0x55,
    };
    assertWrites(['', ''], '258', 'aaaa', ['0100 55 ff 0201 aaaa 55', '0100'], params);
  });

  it('derives the sector counts from one another, and holds a record to 127 bytes', () => {
    const counts = (given: object) =>
      ['activePages', 'sparePages', 'pageCount'].map((name) => modelOf(regionOf(ID, given)).params[name]);
    assert.deepEqual([{}, { pageCount: 5 }, { pageCount: 5, activePages: 2 }, { activePages: 3 }].map(counts), [
      [1, 1, 2],
      [4, 1, 5],
      [2, 3, 5],
      [3, 1, 4],
    ]);
    assert.throws(() => counts({ pageCount: 5, activePages: 2, sparePages: 2 }), /activePages \+ sparePages/);
    assert.throws(() => counts({ dataSize: 126 }), /at most 127/);
  });

  it('rejects more sectors in all than pageCount allows', () => {
    assert.throws(() => regionOf(ID, { activePages: 1000, sparePages: 1000 }), /at most 1024 sectors/);
  });

  itReports(ID, {
    'compaction-interrupted': () => sectors([FULL, SPARE + OTHER]),
    'old-sector-left': () => sectors([FULL, ACTIVE + OTHER + NEW]),
    'erase-count-missing': () => sectors(['', ACTIVE + NEW]),
    'format-interrupted': () => sectors([SPARE, '']),
    'active-sectors-odd': () => sectors([SPARE + OLD, SPARE]),
    'sector-invalid': () => sectors([FULL, '00 ffff']),
    'spare-not-blank': () => sectors([FULL, `${SPARE}ffffffff${OLD}`]),
    'record-unfinished': () => sectors([`${ACTIVE}ff 01`, SPARE]),
    'record-without-id': () => sectors([`${ACTIVE}00 ff aaaa`, SPARE]),
    'statuses-differ': () => sectors([`${ACTIVE}${OLD}0f 01 bbbb`, SPARE]),
  });
});
