// What the findings of both layouts share.
import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import type { Page, StoreRecord } from '../../store';
import { FINDINGS } from './findings';

export function spareNotBlank(image: Image, page: Page): Finding {
  const [first] = page.records;
  const slots = count(page.records.length, 'used slot');
  const message = `${page.name} is not in use, but holds ${slots} from ${image.at(first.offset)} on.`;
  return FINDINGS.report('spare-not-blank', message, first);
}

/** One finding for all the records that share a fault, or none. */
export function reportRecords(
  name: keyof typeof FINDINGS.kinds,
  image: Image,
  records: readonly StoreRecord[],
  fault: string,
): Finding[] {
  return reportFirst(
    FINDINGS,
    name,
    records,
    ({ offset, key }) => `The record at ${image.at(offset)}${key === undefined ? '' : ` (key ${key})`} ${fault}.`,
  );
}

/** Puts the findings of several banks in the catalogue's order. */
export function inStoryOrder(findings: Finding[]): Finding[] {
  const codes = Object.keys(FINDINGS.kinds).map((name) => `${FINDINGS.prefix}.${name}`);
  return findings.toSorted((a, b) => codes.indexOf(a.code) - codes.indexOf(b.code));
}
