// Whether a text is worth reading as a dump. Most text files are not, and reading them takes far longer than this.
import { isCcsData } from './formats/ccsData';

/** Eight bytes as words of one width, or sixteen with nothing between them. */
const RUNS = [2, 4, 8]
  .map((digits) => `(?:[\\da-f]{${digits}}[ \\t,]{1,3}(?:0x)?){${16 / digits - 1}}[\\da-f]{${digits}}`)
  .concat('[\\da-f]{16}(?:[ \\t,]{1,3}(?:0x)?)?[\\da-f]{16}');
const RUN = new RegExp(RUNS.join('|'), 'gi');
/** So many runs within so many characters are rows; fewer are a hash or a key in a sentence. */
const ROWS = { runs: 4, within: 1024 };
const SLICE = 2 ** 18;

/** `pause` lets other work run between the slices of a long text. */
export async function hasHexRows(text: string, pause: () => Promise<unknown>): Promise<boolean> {
  if (isCcsData(text.slice(0, ROWS.within))) return true;
  for (let at = 0; at < text.length; at += SLICE) {
    if (at) await pause();
    const starts: number[] = [];
    for (const { index } of text.slice(at, at + SLICE + 2 * ROWS.within).matchAll(RUN)) {
      starts.push(index);
      if (index - starts[starts.length - ROWS.runs] < ROWS.within) return true;
    }
  }
  return false;
}
