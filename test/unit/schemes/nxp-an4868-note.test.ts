import assert from 'node:assert/strict';
import { driverOnCopy } from '../../../src/analysis/boot';
import { toHex } from '../../../src/dump/bytes';
import { modelOf } from '../../../src/layout/region';
import { bytesOf, hexValues, imageWith, inspected, readAfterBoot, regionOf, written } from '../../support/regions';
import { assertFound } from '../../support/schemes';

const ID = 'nxp-an4868';
const region = regionOf(ID, { variant: 'note', eccSize: 4, pageSize: 64 });
const [ERASED, VERIFIED, COPY, ACTIVE] = ['ffffffff', '00ffffff', '0000ffff', '000000ff'];
const [INVALID, VALID] = ['0000ffff', '00000000'];
const record = (id: string, value: string, status = VALID) => `${status} ${id} 0004 ${value}`;
const [OLD, NEW, OTHER] = [record('0001', '0a0a0a0a'), record('0001', '0b0b0b0b'), record('0002', '0c0c0c0c')];
const FULL = ACTIVE + OLD.repeat(3) + OTHER + NEW;
const VALUES = { 1: '0b0b0b0b', 2: '0c0c0c0c' };
const blocks = (first: string, second: string) => imageWith(region, { 0: first, 64: second });

function outcome(bytes: Uint8Array) {
  const { findings, boot, lost } = inspected(region, bytes);
  const code = findings.find((one) => one.code.startsWith(ID))?.code.split('.')[1];
  return { code, result: boot.result, values: hexValues(boot.values), lost, bytes: boot.bytes };
}

describe(`${ID}, the note’s format`, () => {
  it('says that it rests on the note, and on which choices', () => {
    const { evidence, assumptions } = modelOf(regionOf(ID, { variant: 'note', idSize: 2 }));
    assert.equal(evidence, 'note');
    assert.deepEqual(
      assumptions.flatMap(({ param }) => param ?? []),
      ['eccSize', 'lengthSize', 'fieldOrder', 'recordCodes', 'blockCodes'],
    );
  });

  it('uses the codes of tables 2 and 4 for an ECC size of 8, in the order of table 3', () => {
    const wide = regionOf(ID, { variant: 'note' });
    const programs: string[] = [];
    const { driver } = driverOnCopy(
      wide,
      imageWith(wide),
      (step) => step.op === 'program' && programs.push(`${step.offset}:${toHex(step.data)}`),
    );
    driver.boot();
    driver.write('300', bytesOf('0102030405'));
    assert.deepEqual(programs, [
      '0:0000ffffffffffff',
      '16384:0000ffffffffffff',
      '0:000000000000ffff',
      '8:00000000ffffffff',
      '16:012c000501020304',
      '24:05ffffffffffffff',
      '8:0000000000000000',
    ]);
  });

  it('fits 63 records of 256 bytes in a block of 16 KiB', () => {
    const wide = regionOf(ID, { variant: 'note' });
    const first = (length: number) =>
      inspected(wide, written(wide, Array(length).fill({ key: '1', value: '11'.repeat(244) }))).pages[0];
    assert.deepEqual([first(63).records.length, first(64).status], [63, 'verified']);
  });

  const additions = {
    B: `${INVALID} ffffffff`,
    C: `${INVALID} 0001 0004 ffffffff`,
    D: record('0001', '0b0b0b0b', INVALID),
  };
  for (const [stage, partial] of Object.entries(additions)) {
    it(`passes over a record that was cut at stage ${stage}, and writes on behind it`, () => {
      const bytes = blocks(ACTIVE + OLD + partial, VERIFIED);
      assert.deepEqual(outcome(bytes), {
        code: 'record-unfinished',
        result: 'ok',
        values: { 1: '0a0a0a0a' },
        lost: [],
        bytes,
      });
      assert.deepEqual(
        written(region, [{ key: '1', value: '0b0b0b0b' }], bytes),
        blocks(ACTIVE + OLD + partial + NEW, VERIFIED),
      );
    });
  }

  const swaps = [
    ['B', FULL, COPY, 'transfer-interrupted'],
    ['C', FULL, COPY + OTHER + INVALID, 'transfer-interrupted'],
    ['D', FULL, ACTIVE + OTHER + NEW, 'transfer-unfinished'],
    ['E, with an illegal block status', `0f0f0fff${ERASED}`, ACTIVE + OTHER + NEW, 'page-unusable'],
    ['E, with an illegal record status', `${ACTIVE}0f0f0f0f`, ACTIVE + OTHER + NEW, 'transfer-unfinished'],
    ['F', ERASED, ACTIVE + OTHER + NEW, 'transfer-unfinished'],
  ];
  for (const [stage, first, second, code] of swaps) {
    it(`completes a swap that was cut at stage ${stage}`, () => {
      const bytes = blocks(VERIFIED, ACTIVE + OTHER + NEW);
      assert.deepEqual(outcome(blocks(first, second)), { code, result: 'ok', values: VALUES, lost: [], bytes });
    });
  }

  it('invents no recovery where the note has none', () => {
    const silent = [
      ['active-pages-odd', blocks(ACTIVE + OLD, ACTIVE + NEW)],
      ['active-mark-missing', blocks(COPY + OLD, VERIFIED)],
      ['size-too-large', blocks(`${ACTIVE}${OLD}${INVALID} 0001 7004`, VERIFIED)],
    ] as const;
    for (const [code, bytes] of silent) {
      assert.deepEqual(outcome(bytes), { code, result: 'unspecified', values: {}, lost: ['1'], bytes });
    }
  });

  it('reports other damage', () => {
    const images = [
      blocks(VERIFIED, ERASED),
      blocks(ACTIVE + OLD, `${VERIFIED}00`),
      blocks(ACTIVE + record('0001', '0b0b0b0b', '000000f0'), VERIFIED),
      blocks(ACTIVE + ERASED + OLD, VERIFIED),
    ];
    assert.deepEqual(
      images.map((bytes) => outcome(bytes).code),
      ['format-interrupted', 'spare-not-blank', 'bad-status', 'free-space-not-blank'],
    );
  });

  it('follows other fields and codes', () => {
    const base = { variant: 'note', eccSize: 4, pageSize: 64, idSize: 1 };
    const swapped = regionOf(ID, {
      ...base,
      lengthSize: 1,
      fieldOrder: 'size-id',
      recordCodes: ['ffffff00', 'ffff0000'],
    });
    assert.deepEqual(readAfterBoot(swapped, blocks(`${ACTIVE} ffff0000 02 07 abcd`, VERIFIED)), { 7: 'abcd' });
    const fixed = regionOf(ID, { ...base, dataSize: 3 });
    assert.deepEqual(readAfterBoot(fixed, blocks(`${ACTIVE}${VALID} 07 abcdef`, VERIFIED)), { 7: 'abcdef' });
    assert.throws(() => regionOf(ID, { ...base, recordCodes: ['ffffff00', '00ffffff'] }), /clearing bits/);
  });

  it('is found by the probe, in any block of the ring', () => {
    for (const eccSize of [4, 8]) {
      const ring = regionOf(ID, { variant: 'note', eccSize, pageSize: 1024, pageCount: 3 });
      for (const length of [5, 100, 180]) {
        const writes = Array.from({ length }, (_, i) => ({ key: String(i % 3), value: '01020304' }));
        const { offset, params } = assertFound(ring, written(ring, writes));
        assert.deepEqual([offset, params], [0, modelOf(ring).params]);
      }
    }
  });
});
