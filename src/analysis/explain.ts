// What a hover says about a page, a record or a byte, in the view and in the text editor.
import { equalBytes } from '../dump/bytes';
import { count, formatAddress, formatBytes, formatRange, printable } from '../dump/words';
import type { Span } from '../flash/image';
import { modelOf, type Region } from '../layout/region';
import { formatKey, formatValue, keyName, valueParts } from '../layout/values/describe';
import type { Finding } from '../schemes/findings';
import type { Page, RecordStatus, Store, StoreRecord } from '../schemes/store';
import type { Boot } from './boot';
import type { Capture } from './capture';
import { contains, locate, touching, type Locus } from './locate';

export interface Explanation {
  title: string;
  /** The status and what it means. */
  meaning?: string;
  where: string;
  /** The bytes that the explanation is about. */
  span: Span;
  fields: { name: string; found: string; expected?: string; pointed?: boolean }[];
  findings: Finding[];
  /** What the driver will do about it. */
  nextBoot: string[];
}

/** A decoded region, with its next boot where that is known. */
export type Scene = Capture & Store & { boot?: Boot };

export const STATUS_MEANINGS: Record<RecordStatus, string> = {
  current: 'the newest sound value of its key',
  superseded: 'sound, but a newer record replaced it',
  deleted: 'the key was deleted',
  incomplete: 'its write did not finish',
  corrupt: 'it fails a check',
  internal: 'the driver’s own bookkeeping',
  unknown: 'the dump does not hold all its bytes',
};

const MOST_MEMBERS = 12;

/** `bootCount (0x5555)`, or just the key if it has no name; a bare decimal would read as a value. */
export function keyTitle(region: Region, key: string, record?: StoreRecord): string {
  const [name, number] = [keyName(region, key, record), formatKey(region, key)];
  if (name !== number) return `${name} (${number})`;
  return modelOf(region).keys.style === 'decimal' ? `key ${number}` : number;
}

export function recordValue(region: Region, { key, value, type }: StoreRecord): string | undefined {
  return value && formatValue(region, key, value, type);
}

/** `bootCount (0x5555) = 42`, or `key not written, value 263`. */
export function recordTitle(region: Region, record: StoreRecord): string {
  const value = recordValue(region, record);
  if (record.key !== undefined) return keyTitle(region, record.key, record) + (value ? ` = ${value}` : '');
  return printable(record.label ?? 'no key') + (value ? `, value ${value}` : '');
}

/** On parts whose addresses are not byte addresses, both are given. */
export function describeSpan(region: Region, { offset, length }: Span): string {
  const { bytesPerAddress = 1 } = modelOf(region);
  const range = formatRange(region.base + offset, length);
  const own = formatAddress(Math.floor((region.base + offset) / bytesPerAddress));
  return bytesPerAddress > 1 ? `${range} (program address ${own})` : range;
}

export function explain(scene: Scene, { page, record, field }: Locus & { page: Page }): Explanation {
  const { region } = scene;
  const fields = record?.fields() ?? page.fields;
  const span = record ?? page;
  const members = record?.value ? valueParts(region, record.key, record.value, record.type) : [];
  return {
    title: record ? recordTitle(region, record) : `${page.name}: ${printable(page.status)}`,
    meaning: record
      ? `${record.status}: ${STATUS_MEANINGS[record.status]}`
      : `${count(page.records.length, 'record')}, ${page.used} of ${page.length} bytes used`,
    where: (record ? `${page.name}, ` : '') + describeSpan(region, span),
    span,
    fields: [
      ...fields.map(({ name, found, expected, offset }) => {
        return { name, found: printable(found), expected, pointed: offset === field?.offset && name === field.name };
      }),
      ...members.slice(0, MOST_MEMBERS).map(({ name, text }) => ({ name: `.${name}`, found: text })),
    ],
    findings: touching(scene.findings, span),
    nextBoot: [...operationsOn(scene, span), ...(record ? fateOf(scene, record) : [])],
  };
}

export function explainByte(scene: Scene, offset: number): Explanation {
  const span = { offset, length: 1 };
  const { page, record, field } = locate(scene, offset);
  const isUnknown = scene.unknown.some((one) => contains(one, offset));
  if (page && (record || field) && !isUnknown) return explain(scene, { page, record, field });
  const { erased } = modelOf(scene.region).physics;
  const title = isUnknown
    ? 'Unknown: the dump does not hold this byte'
    : !page
      ? 'Not part of the store'
      : scene.omitted.some((one) => contains(one, offset))
        ? 'Left out of the file, and counted as erased'
        : scene.bytes[offset] === erased[offset % erased.length]
          ? 'Erased'
          : `${formatBytes(scene.bytes.subarray(offset, offset + 1))}: part of no record`;
  const where = (page ? `${page.name}, ` : '') + describeSpan(scene.region, span);
  return {
    title,
    where,
    span,
    fields: [],
    findings: touching(scene.findings, span),
    nextBoot: operationsOn(scene, span),
  };
}

function operationsOn({ boot }: Scene, span: Span): string[] {
  if (!boot) return [];
  const reasons = [...new Set(touching(boot.operations, span).map(({ why }) => printable(why)))];
  if (reasons.length > 3) return [reasons[0], `… ${count(reasons.length - 2, 'more step')} …`, ...reasons.slice(-1)];
  return reasons.length ? reasons : ['Leaves these bytes as they are.'];
}

function fateOf({ boot, region }: Scene, { key, value, type, status }: StoreRecord): string[] {
  if (!boot || key === undefined) return [];
  const read = boot.values.get(key);
  if (!read) return ['Afterwards the firmware cannot read this key.'];
  if (status === 'current' && equalBytes(read, value)) return ['Afterwards the firmware reads this value.'];
  return [`Afterwards the firmware reads ${formatValue(region, key, read, type)}.`];
}
