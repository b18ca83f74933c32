import assert from 'node:assert/strict';
import { driverOnCopy, replay } from '../../../src/analysis/boot';
import { runCalls } from '../../../src/analysis/calls';
import { fit } from '../../../src/analysis/fit';
import type { Operation } from '../../../src/flash/flash';
import { modelOf, type Region } from '../../../src/layout/region';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { itReports, word } from '../../support/schemes';

const ID = 'maxim-an4112';
const [MARK, NO_MARK, END] = ['5aa5', 'ffff', '0000'];
const element = (id: number, data: string) => word(id, 1) + word(data.length / 4 - 1, 1) + data;
const one = (id: number, value: number) => element(id, word(value, 2));

/** Pages of 16 bytes: a marker, three short elements and an end marker. */
const log = (params = {}) => regionOf(ID, { pageSize: 16, ...params });
const blocks = (params = {}) => regionOf(ID, { variant: 'two-block', pageSize: 16, dataSize: 4, ...params });
const pages = (region: Region, ...contents: string[]): [Region, Uint8Array] => [
  region,
  imageWith(region, Object.fromEntries(contents.map((hex, page) => [16 * page, hex]))),
];

const OLD = [MARK + one(1, 10) + one(4, 40) + one(1, 11) + END, MARK + one(3, 30) + one(1, 12) + one(2, 20)];
const PACKED = [one(1, 12) + one(4, 40) + one(3, 30) + END, one(2, 20)];
const [UNMARKED, MARKED] = [NO_MARK, MARK].map((marker) => PACKED.map((body) => marker + body));
const VALUES = { 1: '0c00', 2: '1400', 3: '1e00', 4: '2800' };

describe(ID, () => {
  itReports(ID, {
    'both-in-use': () => pages(blocks(), '11112222', '3333'),
    'stray-bytes': () => pages(blocks(), '111122223333'),
    'erased-tail': () => pages(blocks(), '1111'),
    'copy-interrupted': () => pages(log(), ...OLD, NO_MARK + one(1, 12)),
    'old-pages-partly-erased': () => pages(log(), '', OLD[1], ...UNMARKED),
    'erase-interrupted': () => pages(log(), `7ef5${OLD[0].slice(4)}`, OLD[1], ...UNMARKED),
    'marking-interrupted': () => pages(log(), '', '', ...UNMARKED),
    'bad-marker': () => pages(log(), '', '', `5aff${PACKED[0]}`, UNMARKED[1]),
    'dirty-free-space': () => pages(log(), `${MARK}${one(1, 10)}ffff1234`),
    'bad-element': () => pages(log(), `${MARK}01f01234`),
    'data-erased': () => pages(log(), `${MARK}${one(1, 10)}0100`),
  });

  describe('two-block', () => {
    const save = (value: string, start?: Uint8Array) => written(blocks(), [{ key: '0', value }], start);

    it('saves to block 0, then to block 1, then to block 0 again', () => {
      const first = save('11112222');
      const second = save('33334444', first);
      const expected = [['11112222'], ['', '33334444'], ['55556666']].map((all) => pages(blocks(), ...all)[1]);
      assert.deepEqual([first, second, save('55556666', second)], expected);
    });

    it('claims no value, and no recovery, when both blocks are in use', () => {
      const { values, boot } = inspected(...pages(blocks(), '11112222', '3333'));
      assert.deepEqual([values.size, boot.result], [0, 'unspecified']);
    });

    it('believes a torn first save, takes all ones for blank, and clears', () => {
      assert.deepEqual(readAfterBoot(...pages(blocks(), '1111')), { 0: '1111ffff' });
      assert.deepEqual(readAfterBoot(blocks(), save('ffffffff', save('11112222'))), {});
      assert.deepEqual(written(blocks(), [{ key: '0', value: null }], save('11112222')), imageWith(blocks()));
    });

    it('does not notice a word that the flash refuses', () => {
      const [region, bytes] = pages(blocks({ blankTest: 'first-word' }), 'ffff9999');
      assert.deepEqual(readAfterBoot(region, written(region, [{ key: '0', value: '11112222' }], bytes)), {
        0: '11119999',
      });
    });
  });

  describe('element-log', () => {
    it('appends, closes a page that is too short, and compacts in the order 1, 4, 3, 2', () => {
      const list = [
        [1, 10],
        [4, 40],
        [1, 11],
        [3, 30],
        [1, 12],
        [2, 20],
      ];
      const bytes = written(
        log(),
        list.map(([key, value]) => ({ key: String(key), value: word(value, 2) })),
      );
      assert.deepEqual(bytes, pages(log(), ...OLD)[1]);
      assert.deepEqual(runCalls(log(), bytes, [{ call: 'compact' }]), pages(log(), '', '', ...MARKED)[1]);
    });

    it('needs no end marker after an element that fills its page', () => {
      const writes = ['1111111111111111', '2222', '3333'].map((value, i) => ({ key: String(i + 1), value }));
      const expected = pages(log(), MARK + element(1, writes[0].value) + element(2, '2222'), MARK + element(3, '3333'));
      assert.deepEqual(written(log(), writes), expected[1]);
    });

    const cuts = {
      'the copy': [...OLD, NO_MARK + one(1, 12)],
      'the gap before the erases': [...OLD, ...UNMARKED],
      'an erase that spoilt the marker': [`7ef5${OLD[0].slice(4)}`, OLD[1], ...UNMARKED],
      'an erase that cleared the front': ['', `${'ff'.repeat(8)}${OLD[1].slice(16)}`, ...UNMARKED],
      'the gap before the markers': ['', '', ...UNMARKED],
      'the markers': ['', '', MARKED[0], UNMARKED[1]],
    };
    for (const [where, state] of Object.entries(cuts)) {
      it(`finishes a compaction that was cut in ${where}`, () => {
        const { values, boot } = inspected(...pages(log(), ...state));
        assert.deepEqual([hexValues(values), boot.bytes], [VALUES, pages(log(), '', '', ...MARKED)[1]]);
      });
    }

    it('loses what only an erased old page held, when the cut comes between two erases', () => {
      const { values, lost } = inspected(...pages(log(), '', OLD[1], ...UNMARKED));
      assert.deepEqual([hexValues(values), lost], [VALUES, ['4']]);
    });

    it('keeps every value through any cut in the compaction of one page', () => {
      for (const writeOrder of ['header-first', 'data-first']) {
        const [region, start] = pages(log({ pageCount: 2, writeOrder }), OLD[0]);
        const operations: Operation[] = [];
        driverOnCopy(region, start, (operation) => operations.push(operation)).driver.calls!.compact();
        assert.equal(operations.length, 6);
        operations.forEach((_, done) => {
          const { values, lost, boot } = inspected(region, replay(region, start, operations.slice(0, done)));
          assert.deepEqual([hexValues(values), lost, boot.result], [{ 1: '0b00', 4: '2800' }, [], 'ok']);
        });
      }
    });

    it('shows the values behind a torn marker, and invents no recovery', () => {
      const { values, boot } = inspected(...pages(log(), '', '', `5aff${PACKED[0]}`, UNMARKED[1]));
      assert.deepEqual([hexValues(values), boot.result], [VALUES, 'unspecified']);
    });

    it('cannot write over data whose header never came', () => {
      const [region, bytes] = pages(log({ writeOrder: 'data-first' }), `${MARK}ffff1234`);
      assert.throws(() => written(region, [{ key: '1', value: '0100' }], bytes), /refuses/);
    });

    it('loses number 255 of four words when the spare bits are ones', () => {
      const region = log({ spareBits: 'ones' });
      assert.deepEqual(readAfterBoot(region, written(region, [{ key: '255', value: '12'.repeat(8) }])), {});
      assert.match(modelOf(region).keys.whyDropped!('255')!, /FFFF/);
    });

    it('says when the values outgrow half of the pages', () => {
      const writes = [1, 2, 3, 4].map((key) => ({ key: String(key), value: '0100' }));
      assert.throws(() => written(log({ pageCount: 2 }), writes), /Entry 3.*store-full/);
    });

    it('follows other header bits, and is fitted to them', () => {
      const region = regionOf(ID, { idShift: 8, lengthShift: 0, spareBits: 'ones', endMarker: 0x00ff });
      const { driver, flash } = driverOnCopy(region, imageWith(region));
      for (let i = 0; i < 60; i++) driver.write(String(5 + (i % 3)), bytesOf('3412'.repeat(1 + (i % 3))));
      assert.deepEqual(flash.view(0, 12), bytesOf(`${MARK} fc05 3412 fd06 3412 3412`));
      const { candidates } = fit({
        region: regionOf(ID, { endian: 'little' }),
        bytes: flash.bytes,
        unknown: [],
        omitted: [],
      });
      assert.deepEqual([candidates[0].params.idShift, candidates[0].params.lengthShift], [8, 0]);
    });

    it('refuses header bits that clash', () => {
      assert.throws(() => log({ lengthShift: 7 }), /overlaps/);
      assert.throws(() => log({ endMarker: 0x0101 }), /also an element’s header/);
      assert.throws(() => log({ pageHeader: { value: 0xffff } }), /differ from erased/);
    });
  });
});
