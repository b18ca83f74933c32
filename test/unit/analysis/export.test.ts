import assert from 'node:assert/strict';
import Papa from 'papaparse';
import { htmlReport } from '../../../src/analysis/export/report';
import { valuesCsv, valuesJsonText } from '../../../src/analysis/export/values';
import { fromHex } from '../../../src/dump/bytes';
import { imageWith, inspected, regionOf, written } from '../../support/regions';

const MARKUP = '<img src=x>';
const nvs = {
  ...regionOf('esp-idf-nvs'),
  name: MARKUP,
  variables: { 'a/t': { name: '@temp', type: 'i16', scale: 0.1, unit: '°C' }, 'a/s': { name: `x;=1${MARKUP}` } },
};
const text = (words: string) => Buffer.from(`${words}\0`).toString('hex');
const store = inspected(
  nvs,
  written(nvs, [
    { key: 'a/t', type: 'i16', value: 'effe' },
    { key: 'a/s', type: 'string', value: text(`=1+1\x1b[2J\x9b${MARKUP}`) },
    { key: '-a/<b>', type: 'blob', value: '0012' },
  ]),
);
const record = store.history.get('a/t')![0];
const notes = [{ address: nvs.base + record.offset, length: 1, text: `+cold\n${MARKUP}` }];

describe('exports', () => {
  it('give CSV with each value’s bytes, and no cell that is a formula', () => {
    const csv = valuesCsv('=unit.bin', [store], notes);
    const { data } = Papa.parse<Record<string, string>>(csv, { header: true, skipEmptyLines: true });
    const { name, value, unit, hex, checked, notes: noted } = data.find(({ key }) => key === 'a/t')!;
    assert.deepEqual([name, value, unit, hex, checked], ["'@temp", '-27.3', '°C', 'ef fe', 'true']);
    assert.equal(noted, `'+cold ${MARKUP}`);
    assert.deepEqual(new Map(data.map((row) => [row.key.replace(/^'/, ''), fromHex(row.hex)])), store.values);
    const pieces = data.flatMap(Object.values).flatMap((cell) => cell.split(';'));
    assert.deepEqual(
      pieces.filter((piece) => /^[=+\-@]|\p{Cc}/u.test(piece)),
      ['-27.3'],
    );
  });

  it('give JSON with typed values and the notes', () => {
    const json = valuesJsonText('unit.bin', [store], notes);
    const { regions, notes: all } = JSON.parse(json);
    const { value, text, hex } = regions[0].values.find(({ key }: { key: string }) => key === 'a/t');
    assert.deepEqual([value, text, hex, all], [-27.3, '-27.3 °C', 'effe', notes]);
    assert.doesNotMatch(json, /[^\P{Cc}\n]/u);
  });

  it('give a report in which names stay text, with nothing to run or fetch', () => {
    const html = htmlReport(MARKUP, [store], notes, [{ code: 'x', severity: 'error', line: 3, message: MARKUP }]);
    assert.doesNotMatch(html, /<(img|script|link)|url\(|href="[^#]|[^\P{Cc}\n]/u);
    for (const words of ['-27.3 °C', '+cold<br>&#60;img', 'Line 3: &#60;img', '@temp (current)']) {
      assert.ok(html.includes(words), words);
    }
  });

  it('report the verdict, the findings, the steps and what the boot loses', () => {
    const region = regionOf('st-an2594');
    const damaged = inspected(region, imageWith(region, { 0: '0000', 4: '2a00 5555', 1024: '0000' }));
    const html = htmlReport('unit.bin', [damaged], []);
    const { verdict, findings, boot } = damaged;
    const expected = [
      verdict.text,
      findings[0].remedy,
      boot.operations[0].why,
      'error">lost<',
      '<rect class="current"',
    ];
    for (const words of expected) assert.ok(html.includes(words), words);
    assert.match(valuesCsv('unit.bin', [damaged], []), /^21845,,,42,,2a 00,0x00010004,false,lost,/m);
  });
});
