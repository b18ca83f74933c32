// What the command says about how a store was found, or why none was.
import fs from 'node:fs';
import path from 'node:path';
import type { Candidate } from '../analysis/detect';
import type { Survey } from '../analysis/survey';
import { formatAddress, formatSize } from '../dump/words';
import { modelOf } from '../layout/region';
import type { DumpOptions } from './inputs';
import { placeOf } from './report';
import { print } from './terminal';
import { printText } from './wrap';

/** `describe` adds a line under each one. */
export function printRunnersUp(
  { captures, candidates = [] }: Survey,
  most: number,
  describe?: (one: Candidate) => string,
): void {
  const others = candidates.filter((one) => !captures.some(({ region }) => region === one)).slice(0, most);
  if (!others.length) return;
  print();
  print(captures.length ? 'Runners-up' : 'Weak matches', 'strong');
  for (const other of others) {
    const { scheme, evidence } = modelOf(other);
    const kind = other.detected.confidence === 'high' ? 'a better match overlaps it' : 'low confidence';
    const noteOnly = evidence === 'note' ? '; from the application note alone' : '';
    const title = `${scheme.title} at ${placeOf(other, other.base)}, ${formatSize(other.size)} (${kind}${noteOnly})`;
    printText(title, undefined, '  ');
    printText(other.detected.why, 'faint', '    ');
    if (describe) printText(describe(other), 'faint', '    ');
  }
}

/** What the detected places rest on, and how to keep them, unless they are `saved` already. */
export function printClosing(file: string, found: Survey, { at, byteOrder }: DumpOptions, saved?: string): void {
  const { captures, candidates } = found;
  if (!candidates || !captures.length) return;
  print();
  if (found.dump.addresses === 'none') {
    printText('The file holds no addresses, so these count from its first byte; --at gives the real one.', 'faint');
  }
  if (captures.some(({ region }) => region.detected?.assumed.some((name) => name === 'base' || name === 'size'))) {
    printText('Blank pages carry no marks, so check the place and size against the firmware.', 'faint');
  }
  if (saved !== undefined) return printText(`Saved the layout as ${saved}.`, 'ok');

  const { dir, name } = path.parse(file);
  const layout = path.join(dir, `${name}.flash.yaml`);
  if (fs.existsSync(layout))
    return printText(`The layout beside the dump was not used; for that, give --layout ${quoted(layout)}.`, 'faint');
  const options = [at !== undefined && `--at ${formatAddress(at)}`, byteOrder && `--byte-order ${byteOrder}`];
  const words = [quoted(file), ...options, '--save', quoted(layout)];
  printText('To keep this as a layout, where you can name keys and correct what was assumed:', 'faint');
  print(`  flashlens detect ${words.filter(Boolean).join(' ')}`);
}

/** So that the command can be pasted into a shell. */
function quoted(file: string): string {
  if (process.platform === 'win32') return /^[\w./\\:+-]+$/.test(file) ? file : `"${file}"`;
  return /^[\w./:+-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`;
}
