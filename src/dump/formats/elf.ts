import type { Collector } from '../collector';
import type { Dump, Section } from '../dump';
import { checkCount } from '../limits';
import { formatRange, printable } from '../words';
import { ElfTables, type ProgramHeader, type SectionHeader } from './elfTables';

const PT_LOAD = 1;
const [SHT_SYMTAB, SHT_NOBITS] = [2, 8];
const SHF_ALLOC = 2;
const [STT_FUNC, STT_SECTION, STT_FILE] = [2, 3, 4];
const EM_ARM = 40;
const MOST_SEGMENTS = 4096;

type Part = Section & { offset: number };

export function isElf(bytes: Uint8Array): boolean {
  const isOneOrTwo = (byte: number): boolean => byte === 1 || byte === 2;
  return String.fromCharCode(...bytes.subarray(0, 4)) === '\x7fELF' && isOneOrTwo(bytes[4]) && isOneOrTwo(bytes[5]);
}

export function readElf(bytes: Uint8Array, out: Collector): Dump {
  const elf = new ElfTables(bytes);
  const segments = loadSegments(elf);
  const hasSections = elf.sections.length === elf.header.sectionCount;
  if (!hasSections || elf.programs.length < elf.header.programCount) {
    out.report('error', 'dump.cut', 0, 'The ELF file is cut short: its tables lie past its end.');
  }
  const parts = hasSections && elf.sections.length ? sectionParts(elf, segments) : segmentParts(elf, segments);
  for (const { name, address, length, offset } of parts.filter((part) => part.loaded)) {
    const held = bytes.subarray(offset, offset + length);
    out.put(address, 0, held);
    if (held.length === length) continue;
    const range = { address: address + held.length, length: length - held.length };
    const missing = formatRange(range.address, range.length);
    out.report('error', 'dump.cut', 0, `The file ends inside ${printable(name)}, so ${missing} is unknown.`, range);
    out.lose(range.address, range.length);
  }
  return {
    ...out.finish({ format: 'ELF', addresses: 'flash', gapsAreErased: false }),
    sections: parts.map(({ name, address, length, loaded, runAddress }) => ({
      name,
      address,
      length,
      loaded,
      runAddress,
    })),
    symbols: symbolsOf(elf),
  };
}

function loadSegments(elf: ElfTables): ProgramHeader[] {
  const segments = elf.programs.filter(({ type, fileSize }) => type === PT_LOAD && fileSize > 0);
  checkCount('segment', segments.length, MOST_SEGMENTS);
  // Some linkers leave every load address 0.
  const lacksLoadAddresses = segments.length > 1 && segments.every((segment) => !segment.loadAddress);
  return lacksLoadAddresses ? segments.map((segment) => ({ ...segment, loadAddress: segment.runAddress })) : segments;
}

/** A segment may cover headers and padding, so it only lends its load address to the sections in it. */
function sectionParts(elf: ElfTables, segments: readonly ProgramHeader[]): Part[] {
  const takesRoom = ({ flags, size }: SectionHeader): boolean => (flags & SHF_ALLOC) !== 0 && size > 0;
  return elf.sections.filter(takesRoom).map(({ name, type, address, offset, size }) => {
    const loaded = type !== SHT_NOBITS;
    // A `.bss` shares the segment of `.data`, but takes no room at that segment's load address.
    const home = loaded && segments.find((one) => offset >= one.offset && offset < one.offset + one.fileSize);
    return {
      name: elf.nameAt(elf.header.namesSection, name),
      address: home ? home.loadAddress + offset - home.offset : address,
      length: size,
      loaded,
      runAddress: address,
      offset,
    };
  });
}

function segmentParts(elf: ElfTables, segments: readonly ProgramHeader[]): Part[] {
  return segments.flatMap(({ offset, loadAddress, runAddress, fileSize }, i) => {
    const skip = Math.max(elf.headersEnd - offset, 0);
    if (skip >= fileSize) return [];
    return {
      name: `segment ${i}`,
      address: loadAddress + skip,
      length: fileSize - skip,
      loaded: true,
      runAddress: runAddress + skip,
      offset: offset + skip,
    };
  });
}

/** Global symbols come last in the table, so they win over local ones of the same name. */
function symbolsOf(elf: ElfTables): NonNullable<Dump['symbols']> {
  const symbols: Dump['symbols'] = new Map();
  const table = elf.sections.find(({ type }) => type === SHT_SYMTAB);
  if (!table) return symbols;
  for (const { name, value, size, info, section } of elf.symbolsOf(table)) {
    const type = info & 0xf;
    if (!name || !section || type === STT_SECTION || type === STT_FILE) continue;
    const thumbBit = type === STT_FUNC && elf.header.machine === EM_ARM ? value % 2 : 0;
    symbols.set(elf.nameAt(table.link, name), { value: value - thumbBit, size });
  }
  return symbols;
}
