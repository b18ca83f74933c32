import { count } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import type { Finding } from '../../../findings';
import type { Page } from '../../../store';
import { FINDINGS } from '../findings';
import { WORD } from '../format';

export function diagnose(image: Image, pages: Page[]): Finding[] {
  const findings: Finding[] = [];
  const written = pages.map(({ offset, length }) => image.usedLength(offset, length));
  const [first, second] = pages;
  if (first.used && second.used) {
    const message = `Block 0 is written for ${count(written[0], 'byte')}, and block 1 for ${written[1]}.`;
    findings.push(FINDINGS.report('both-in-use', message, second));
  } else if (first.used - written[0] >= WORD) {
    // Only a save to a blank store, which goes to block 0, can be cut and leave one block in use.
    const message = `The data in block 0 is erased from ${image.at(written[0])} on.`;
    findings.push(FINDINGS.report('erased-tail', message, { offset: written[0], length: first.used - written[0] }));
  }
  pages.forEach(({ name, offset, used }, block) => {
    if (written[block] <= used) return;
    const message = `${name} has used bytes as far as ${image.at(offset + written[block] - 1)}.`;
    findings.push(FINDINGS.report('stray-bytes', message, { offset: offset + used, length: written[block] - used }));
  });
  return findings;
}
