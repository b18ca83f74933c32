// Knows a dump's format by its content, and hands it to that format's reader.
import { Collector, type ByteRow } from './collector';
import type { Dump, ReadOptions } from './dump';
import { readCArray } from './formats/cArray';
import { isCcsData, readCcsData } from './formats/ccsData';
import { isElf, readElf } from './formats/elf';
import { readIntelHex } from './formats/intelHex';
import { readSRecord } from './formats/sRecord';
import { isTiTxt, readTiTxt } from './formats/tiTxt';
import { isUf2, readUf2 } from './formats/uf2';
import { checkSize, MOST_FILE, MOST_FLASH, MOST_LISTING } from './limits';
import { withoutCodes } from './lines';
import { readListing } from './listing/read';
import { InputError } from './problem';
import { headOf, textureOf } from './sniff';
import { sourceOf, type Source } from './source';
import { decodeText, wideEncoding } from './text';

/** After other words a record must be too long to be part of a listing's text column. */
const RECORD_FORMATS = [
  { read: readIntelHex, pattern: /^[ \t>]*:[\da-f]{10}|[\s>\]]:[\da-f]{34}/gim },
  { read: readSRecord, pattern: /^[ \t>]*S\d[\da-f]{8}|[\s>\]]S\d[\da-f]{34}/gim },
];

const RAW_NAME = /\.(bin|img|raw|rom)$/i;
const TEXT_NAME = /\.(txt|log|i?hex|srec|s19|s28|s37|mot)$/i;

/** Damage gives problems and unknown bytes. Throws an `InputError` for a file that is no dump, or is too large. */
export function readDump(file: Uint8Array | Source, options: ReadOptions = {}, rows?: ByteRow[]): Dump {
  const source = 'window' in file ? file : sourceOf(file);
  checkSize('The file', source.length, MOST_FILE);
  if (!source.length) throw new InputError('The file is empty.');
  const out = new Collector(options, rows);
  const head = headOf(source);
  if (isElf(head)) return readElf(source.whole(), out);
  if (isUf2(head)) return readUf2(source.whole(), out);

  const texture = textureOf(source);
  const isNamedRaw = RAW_NAME.test(options.name ?? '');
  if (texture === 'binary' || (texture === 'noisy' && isNamedRaw)) return readRaw(source);
  if (texture === 'noisy' && !TEXT_NAME.test(options.name ?? '')) return readDoubtful(source, head, out);
  const dump = readText(source, head, out);
  if (dump) return dump;
  if (isNamedRaw || texture === 'noisy') return readRaw(source);
  throw new InputError(
    'This is text, but it holds no Intel HEX, S-records, TI-TXT, C array or rows of hex bytes. ' +
      'If it is a raw image, give it the extension .bin.',
  );
}

/** An image full of strings may have a line that looks like a dump, but such lines do not fill it. */
function readDoubtful(source: Source, head: Uint8Array, out: Collector): Dump {
  try {
    const dump = readText(source, head, out);
    if (dump && dump.memory.reduce((sum, { bytes }) => sum + bytes.length, 0) >= source.length / 32) return dump;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return readRaw(source);
}

function readRaw(source: Source): Dump {
  checkSize('The image', source.length, MOST_FLASH);
  const memory = [{ address: 0, bytes: source.whole() }];
  return { format: 'raw binary', memory, addresses: 'none', gapsAreErased: false, lost: [], problems: [] };
}

function readText(source: Source, head: Uint8Array, out: Collector): Dump | undefined {
  const readRecords = recordReaderFor(withoutCodes(decodeText(head)));
  if (readRecords && !wideEncoding(head)) return readRecords(source, out);
  checkSize('This kind of text', source.length, MOST_LISTING);
  const text = decodeText(source.whole());
  const plain = withoutCodes(text);
  const readLateRecords = recordReaderFor(plain);
  if (readLateRecords) return readLateRecords(sourceOf(new TextEncoder().encode(text)), out);
  if (isTiTxt(plain)) return readTiTxt(text, out);
  if (isCcsData(plain)) return readCcsData(text, out);
  return readCArray(plain, out) ?? readListing(text, out);
}

function recordReaderFor(text: string): typeof readIntelHex | undefined {
  const counts = RECORD_FORMATS.map(({ pattern }) => text.match(pattern)?.length ?? 0);
  const most = Math.max(...counts);
  return most ? RECORD_FORMATS[counts.indexOf(most)].read : undefined;
}
