import { Command, InvalidArgumentError } from 'commander';
import type { Endian } from '../../dump/bytes';
import { moveDump, type Dump } from '../../dump/dump';
import { clip, extent, gaps, overlap, type Range } from '../../dump/memory';
import { InputError, type Problem } from '../../dump/problem';
import { count, formatAddress, formatRange, listOf, parseRange } from '../../dump/words';
import { keepsAddresses, writeDump } from '../../dump/write';
import { readDumpFile, writeFile } from '../files';
import { AT, BYTE_ORDER } from '../options';
import { noteFindings, reportFailure, reportProblems } from '../terminal';

interface Options {
  out: string;
  at?: number;
  range?: Range;
  byteOrder?: Endian;
}

export const command = new Command('convert')
  .description('save any dump as BIN, Intel HEX, S-record or TI-TXT')
  .argument('<dump>')
  .requiredOption('--out <file>', 'its extension picks the format: .bin, .hex, .srec or .txt')
  .addOption(AT)
  .option('--range <start+length>', 'keep only these addresses, as in 0x0800F800+2K', rangeOption)
  .addOption(BYTE_ORDER)
  .action((file: string, options: Options) => {
    try {
      convert(file, options);
    } catch (error) {
      reportFailure(file, error);
    }
  });

function rangeOption(text: string): Range {
  const range = parseRange(text);
  if (!range) throw new InvalidArgumentError('Give a start and a length, such as 0x0800F800+2048.');
  return range;
}

function convert(file: string, { out, at, byteOrder, range: asked }: Options): void {
  const read = readDumpFile(file, byteOrder);
  const dump = at === undefined ? read : moveDump(read, at);
  reportProblems(file, dump.problems);
  noteFindings(dump.problems);
  const held = extent(dump.memory);
  if (!held.length) throw new InputError('The file holds no bytes to convert.');
  const range = asked ?? held;
  const memory = clip(dump.memory, range);
  if (!memory.length) {
    const hint = dump.addresses === 'flash' ? '' : ' Give the address of its first byte with --at.';
    const [wanted, found] = [range, held].map(({ address, length }) => formatRange(address, length));
    throw new InputError(`The file holds nothing in ${wanted}; its bytes lie in ${found}.${hint}`);
  }
  writeFile(out, writeDump(memory, out, [0xff], range));
  reportProblems(file, caveats(dump, range, keepsAddresses(out)));
}

/** What the output cannot say for itself. */
function caveats(dump: Dump, range: Range, hasAddresses: boolean): Omit<Problem, 'code'>[] {
  const found: Omit<Problem, 'code'>[] = [];
  const unknown = dump.gapsAreErased
    ? dump.lost.flatMap((lost) => overlap(lost, range) ?? [])
    : gaps(dump.memory, range);
  if (unknown.length) {
    const total = unknown.reduce((sum, { length }) => sum + length, 0);
    const where = listOf(unknown.map(({ address, length }) => formatRange(address, length)));
    const fate = hasAddresses ? 'leaves unknown bytes out' : 'has 0xFF for unknown bytes';
    const message = `The output ${fate}, so they look erased: ${count(total, 'byte')} at ${where}.`;
    found.push({ severity: 'warning', message });
  }
  if (hasAddresses && dump.addresses !== 'flash') {
    const start = formatAddress(extent(dump.memory).address);
    const message = `The file does not say where in flash it belongs, so its first byte is at ${start}; --at moves it.`;
    found.push({ severity: 'info', message });
  }
  return found;
}
