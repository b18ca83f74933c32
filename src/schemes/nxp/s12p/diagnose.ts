import { count, hex, listOf } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import type { Page, PageRole } from '../../store';
import { FINDINGS } from './findings';
import { storeAmong, type Setup } from './format';

export function diagnose(image: Image, { ring, pageSize, defaults }: Setup, pages: Page[], valid: number[]): Finding[] {
  const having = (role: PageRole): Page[] => pages.filter((page) => page.role === role);
  const places = (some: Page[]): string => listOf(some.map(({ offset }) => image.at(offset)));
  const [live, retired, receiving, damaged] = [
    having('live'),
    having('retired'),
    having('receiving'),
    having('damaged'),
  ];
  const findings: Finding[] = [];
  if (retired.length && storeAmong(valid, ring) === undefined) {
    const message = `The sectors at ${places(valid.map((page) => pages[page]))} are all marked valid.`;
    findings.push(FINDINGS.report('several-valid', message, retired[0].fields[0]));
  } else if (retired.length) {
    const message = `The sector at ${places(retired)} is still valid, and so is the next, at ${places(live)}.`;
    findings.push(FINDINGS.report('old-copy-left', message, retired[0].fields[0]));
  }
  for (const page of receiving) {
    const message = `The sector at ${places([page])} is partly programmed, and its status is ${hex(image.u8(page.offset), 2)}.`;
    findings.push(FINDINGS.report('write-interrupted', message, page.fields[0]));
  }
  if (damaged.length) {
    const message =
      `There is data but no valid status in ${count(damaged.length, 'sector')}, at ${places(damaged)}; ` +
      `the first has the status ${hex(image.u8(damaged[0].offset), 2)}.`;
    findings.push(
      FINDINGS.report(valid.length ? 'sector-not-blank' : 'no-valid-sector', message, damaged[0].fields[0]),
    );
  }
  if (defaults && live[0] === pages[0] && image.isErased(1, pageSize - 1)) {
    findings.push(
      FINDINGS.report('defaults-pending', `The store at ${image.at(0)} holds only 0xFF.`, pages[0].records[0]),
    );
  }
  return findings;
}
