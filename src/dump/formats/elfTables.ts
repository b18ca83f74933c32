// The headers and tables of an ELF file of either width and byte order, as far as the file holds them.
import { InputError } from '../problem';

export interface ProgramHeader {
  type: number;
  offset: number;
  runAddress: number;
  loadAddress: number;
  fileSize: number;
}

export interface SectionHeader {
  name: number;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
  link: number;
}

export interface SymbolEntry {
  name: number;
  value: number;
  size: number;
  info: number;
  section: number;
}

/** For each field, its offset and size in a 32-bit file and then in a 64-bit one. */
type Shape<T> = Record<keyof T, readonly [number, number, number, number]>;

const HEADER = {
  machine: [18, 2, 18, 2],
  programs: [28, 4, 32, 8],
  sections: [32, 4, 40, 8],
  programCount: [44, 2, 56, 2],
  sectionCount: [48, 2, 60, 2],
  namesSection: [50, 2, 62, 2],
} as const;
const PROGRAM: Shape<ProgramHeader> = {
  type: [0, 4, 0, 4],
  offset: [4, 4, 8, 8],
  runAddress: [8, 4, 16, 8],
  loadAddress: [12, 4, 24, 8],
  fileSize: [16, 4, 32, 8],
};
const SECTION: Shape<SectionHeader> = {
  name: [0, 4, 0, 4],
  type: [4, 4, 4, 4],
  flags: [8, 4, 8, 8],
  address: [12, 4, 16, 8],
  offset: [16, 4, 24, 8],
  size: [20, 4, 32, 8],
  link: [24, 4, 40, 4],
};
const SYMBOL: Shape<SymbolEntry> = {
  name: [0, 4, 0, 4],
  value: [4, 4, 8, 8],
  size: [8, 4, 16, 8],
  info: [12, 1, 4, 1],
  section: [14, 2, 6, 2],
};
const SIZES = [
  { header: 52, program: 32, section: 40, symbol: 16 },
  { header: 64, program: 56, section: 64, symbol: 24 },
];
const LONGEST_NAME = 512;

export class ElfTables {
  readonly header: Record<keyof typeof HEADER, number>;
  readonly programs: ProgramHeader[];
  readonly sections: SectionHeader[];
  /** Where the file's header and the program headers right after it end. */
  readonly headersEnd: number;
  private readonly isWide: boolean;
  private readonly sizes: (typeof SIZES)[number];
  private readonly decoder = new TextDecoder();

  constructor(private readonly bytes: Uint8Array) {
    this.isWide = bytes[4] === 2;
    this.sizes = SIZES[Number(this.isWide)];
    [this.header] = this.table(HEADER, 0, 1, this.sizes.header);
    if (!this.header) throw new InputError('The ELF file stops inside its header.');
    const { programs, programCount, sections, sectionCount } = this.header;
    this.programs = this.table(PROGRAM, programs, programCount, this.sizes.program);
    this.sections = this.table(SECTION, sections, sectionCount, this.sizes.section);
    this.headersEnd = this.sizes.header + (programs === this.sizes.header ? programCount * this.sizes.program : 0);
  }

  symbolsOf({ offset, size }: SectionHeader): SymbolEntry[] {
    return this.table(SYMBOL, offset, size / this.sizes.symbol, this.sizes.symbol);
  }

  nameAt(section: number, offset: number): string {
    const strings = this.sections.at(section);
    if (!strings) return '';
    const name = this.bytes.subarray(strings.offset + offset).subarray(0, LONGEST_NAME);
    return this.decoder.decode(name.subarray(0, name.includes(0) ? name.indexOf(0) : undefined));
  }

  private table<T>(shape: Shape<T>, start: number, count: number, size: number): Record<keyof T, number>[] {
    const length = Math.floor(Math.min(count, (this.bytes.length - start) / size));
    const names = Object.keys(shape) as (keyof T)[];
    const column = this.isWide ? 2 : 0;
    return Array.from({ length }, (_, i) => {
      const entry = {} as Record<keyof T, number>;
      for (const name of names)
        entry[name] = this.uint(start + i * size + shape[name][column], shape[name][column + 1]);
      return entry;
    });
  }

  private uint(at: number, size: number): number {
    const isBig = this.bytes[5] === 2;
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.bytes[at + (isBig ? i : size - 1 - i)];
    return value;
  }
}
