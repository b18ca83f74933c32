import assert from 'node:assert/strict';
import { fit } from '../../../src/analysis/fit';
import { toHex } from '../../../src/dump/bytes';
import { modelOf, type Region } from '../../../src/layout/region';
import { folderWith } from '../../support/cli';
import { everyVariant, hexValues, imageWith, inspected, regionOf, written } from '../../support/regions';
import { noise } from '../../support/schemes';

const fitOf = (region: Region, bytes: Uint8Array) => fit({ region, bytes, unknown: [], omitted: [] });
const withParams = (region: Region, more: object) => regionOf(region.scheme, { ...region.params, ...more });

function filled(region: Region, amount = 9, names = modelOf(region).keys.examples) {
  const writes = Array.from({ length: amount }, (_, i) => {
    const key = names[i % names.length];
    const { min, max, padded } = modelOf(region).keys.valueSize(key);
    const value = new Uint8Array(padded ? max : Math.min(max, Math.max(min, 8)));
    return { key, value: toHex(value.map((_, at) => 1 + ((31 * i + 7 * at) % 250))) };
  });
  return written(region, writes);
}

describe('fit, on every scheme that leaves something open', () => {
  for (const { name, region } of everyVariant()) {
    const { assumptions, params } = modelOf(region);
    const open = assumptions.filter(({ param, alternatives }) => param && alternatives?.length);
    if (!open.length) continue;

    it(`${name}: a blank dump decides nothing`, () => {
      const { outcome, settings, conclusion } = fitOf(region, imageWith(region));
      assert.deepEqual([outcome, settings], ['undecided', {}]);
      assert.match(conclusion, /cannot decide.*blank/);
    });

    const coding = open.filter(({ param }) => /^crc(Init|Reflect|XorOut|$)|endian|byteOrder/i.test(param!));
    if (!coding.length) continue;
    const others = Object.fromEntries(
      coding.map(({ param, alternatives }) => [param!, alternatives!.findLast((value) => value !== params[param!])]),
    );

    it(`${name}: recovers ${Object.keys(others).join(', ')} wherever a checksum tells`, () => {
      const truth = withParams(region, others);
      const bytes = filled(truth);
      const { values, pages } = inspected(truth, bytes);
      // With the other parameters given, the search is short.
      const given = open.filter((one) => !coding.includes(one)).map(({ param }) => [param, params[param!]]);
      const { outcome, settings, undecided, conclusion } = fitOf(withParams(region, Object.fromEntries(given)), bytes);
      if (!pages.some(({ records }) => records.some(({ checked }) => checked))) {
        const wrong = Object.keys(others).filter((one) => settings[one] !== others[one] && !undecided.includes(one));
        return assert.deepEqual(wrong, [], conclusion);
      }
      assert.equal(outcome, 'better', conclusion);
      assert.deepEqual({ ...settings, ...others }, settings, conclusion);
      assert.deepEqual(hexValues(inspected(withParams(region, settings), bytes).values), hexValues(values));
    });
  }
});

describe('fit', () => {
  const fee = regionOf('ti-spma078', { keys: [4, 4], startBlock: 0 });
  const odd = withParams(fee, { crcInit: 0, crcByteOrder: 'little' });

  it('tries the whole product when it is small, ranks it, and reports progress', () => {
    const seen: number[] = [];
    const capture = { region: fee, bytes: filled(odd), unknown: [], omitted: [] };
    const result = fit(capture, (done, total) => seen.push(done / total));
    const crc = { crcInit: 0, crcReflectIn: false, crcReflectOut: false, crcXorOut: 0, crcByteOrder: 'little' };
    assert.deepEqual([result.tried, result.complete, result.present, result.undecided], [64, true, 0, []]);
    assert.deepEqual(result.candidates[0], { params: { ...crc, oddSector: 1 }, explained: 1, checked: 1 });
    assert.ok(result.candidates[1].explained < 0.5);
    assert.deepEqual([seen.toSorted(), seen.at(-1)], [seen, 1]);
    assert.deepEqual(JSON.parse(JSON.stringify(result)), result);
  });

  it('finds parameters that score only together, within its bound', () => {
    const truth = { keys: [7, 7], crcXorOut: 0xffffffff };
    const result = fitOf(regionOf('ti-spma078'), filled(regionOf('ti-spma078', truth)));
    assert.deepEqual({ ...result.settings, ...truth }, result.settings);
    assert.equal(result.complete, false);
  });

  it('confirms the present parameters, also beside a damaged record', () => {
    const bytes = filled(fee);
    bytes[512 + 20] ^= 1;
    const { outcome, present } = fitOf(fee, bytes);
    assert.equal(outcome, 'confirmed');
    assert.ok(present > 0.8 && present < 1);
  });

  it('names what the dump cannot decide, and leaves that out of the settings', () => {
    // A formatted dataset is all ones, which read the same in any order.
    const { settings, undecided, conclusion } = fitOf(fee, filled(odd, 0));
    assert.deepEqual(undecided, ['crcReflectIn', 'crcByteOrder']);
    assert.deepEqual([settings.crcInit, 'crcByteOrder' in settings], [0, false]);
    assert.match(conclusion, /cannot decide crcReflectIn and crcByteOrder/);
  });

  it('keeps what the layout gives, even if it is wrong', () => {
    const { outcome, candidates } = fitOf(withParams(fee, { crcInit: 0xffffffff }), filled(odd));
    assert.deepEqual([outcome, 'crcInit' in candidates[0].params], ['no-fit', false]);
  });

  it('offers nothing for random bytes, or for a scheme with nothing open', () => {
    const random = fitOf(fee, noise(fee.size));
    assert.deepEqual([random.outcome, random.settings], ['no-fit', {}]);
    const known = regionOf('ti-mspm0-b');
    const { outcome, candidates } = fitOf(known, filled(known));
    assert.deepEqual([outcome, candidates], ['nothing-open', []]);
  });

  it('does not change a layout with no checksum just to swallow a damaged record', () => {
    const region = regionOf('nxp-s08lg32', {
      headerSize: modelOf(regionOf('nxp-s08lg32')).params.headerSize,
      endian: 'big',
    });
    const bytes = filled(region, 30);
    const status = inspected(region, bytes)
      .pages[0].records[20].fields()
      .find(({ role }) => role === 'status')!;
    bytes[status.offset] = 0xff;
    const { present, candidates, outcome } = fitOf(region, bytes);
    assert.ok(candidates[1].explained > present);
    assert.notEqual(outcome, 'better');
  });

  it('lets the layout’s variables decide what no checksum does', () => {
    const region = regionOf('st-an2594', everyVariant().find(({ name }) => name === 'st-an2594/32-bit')!.region.params);
    const bytes = filled(withParams(region, { keyFirst: true }));
    assert.equal(fitOf(region, bytes).outcome, 'undecided');
    const named = fitOf({ ...region, variables: { [0x5555]: { name: 'bootCount' } } }, bytes);
    assert.deepEqual([named.outcome, named.settings], ['better', { keyFirst: true }]);
  });

  it('runs from the command line, and what it prints can go into the layout', () => {
    const layout = 'regions:\n  - scheme: ti-spma078\n    base: 0\n    params:\n      keys: [4, 4]\n';
    const bytes = filled(odd);
    const { flashlens } = folderWith({ 'unit.bin': bytes, 'a.flash.yaml': layout });
    const [region] = flashlens('fit', 'unit.bin', '--layout', 'a.flash.yaml', '--json').json[0].regions;
    assert.deepEqual([region.outcome, region.settings.crcByteOrder], ['better', 'little']);

    const { status, stdout } = flashlens('fit', 'unit.bin', '--layout', 'a.flash.yaml');
    const printed = stdout.split('For the region’s params\n')[1].replace(/^ +/gm, '      ');
    const fitted = folderWith({ 'unit.bin': bytes, 'a.flash.yaml': layout + printed });
    const [after] = fitted.flashlens('inspect', 'unit.bin', '--layout', 'a.flash.yaml', '--json').json[0].regions;
    assert.deepEqual([status, after.values], [0, hexValues(inspected(odd, bytes).values)]);
    assert.equal(flashlens('fit', 'unit.bin').status, 2);
  });
});
