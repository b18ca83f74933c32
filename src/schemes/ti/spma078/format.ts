import type { Image } from '../../../flash/image';
import { makeCrc } from '../../mechanisms/crc';

export const WORD = 4;
export const BLOCK_SIZE = 64;
export const SECTOR_SIZE = 512;
export const DATASET_SIZE = 2 * SECTOR_SIZE;
export const EEPROM_SIZE = 6144;
/** Where the control words lie in an image; the data follows them. */
export const COUNT_AT = [0, 4, 8] as const;
export const CRC_AT = 12;
export const DATA_AT = 16;
export const MOST_WORDS = (SECTOR_SIZE - DATA_AT) / WORD;
export const BLANK = 0xffffffff;

export interface CrcSettings {
  crcInit: number;
  crcReflectIn: boolean;
  crcReflectOut: boolean;
  crcXorOut: number;
  crcByteOrder: 'big' | 'little';
}

export type DataCrc = (data: Uint8Array) => number;

export interface Dataset {
  key: string;
  offset: number;
  dataSize: number;
  /** From the start of one image to the start of the next. */
  stride: number;
  /** The count of the image that a format leaves. */
  firstCount: number;
}

export interface Setup {
  datasets: Dataset[];
  oddSector: number;
  formats: 'blank' | 'invalid' | 'never';
  crc: DataCrc;
}

/** One image of a dataset. */
export interface Version {
  offset: number;
  length: number;
  sector: number;
  counts: number[];
  /** The first test of the note that it fails. */
  fault?: 'counts' | 'parity' | 'crc';
}

export function dataCrc(settings: CrcSettings): DataCrc {
  const { crcInit: init, crcReflectIn: reflectIn, crcReflectOut: reflectOut, crcXorOut: xorOut } = settings;
  const crc = makeCrc({ width: 32, polynomial: 0x04c11db7, init, reflectIn, reflectOut, xorOut });
  return settings.crcByteOrder === 'little' ? crc : (data) => crc(data.map((_, at) => data[at ^ (WORD - 1)]));
}

export function imagesPerSector(stride: number): number {
  return Math.floor(SECTOR_SIZE / stride);
}

export function sectorFor(count: number, { oddSector }: Setup): number {
  return count % 2 ? oddSector : 1 - oddSector;
}

/** The images of a dataset that are not blank, by rising CycleCount3; one that lacks it comes last. */
export function readVersions(image: Image, dataset: Dataset, setup: Setup): Version[] {
  const versions: Version[] = [];
  const length = DATA_AT + dataset.dataSize;
  for (const sector of [0, 1]) {
    for (let slot = 0; slot < imagesPerSector(dataset.stride); slot++) {
      const offset = dataset.offset + sector * SECTOR_SIZE + slot * dataset.stride;
      if (image.isErased(offset, length)) continue;
      const version = { offset, length, sector, counts: COUNT_AT.map((at) => image.u32(offset + at)) };
      versions.push({ ...version, fault: faultOf(image, version, setup) });
    }
  }
  return versions.sort((a, b) => a.counts[2] - b.counts[2]);
}

function faultOf(image: Image, version: Version, setup: Setup): Version['fault'] {
  const [count] = version.counts;
  if (count === BLANK || version.counts.some((other) => other !== count)) return 'counts';
  if (sectorFor(count, setup) !== version.sector) return 'parity';
  return image.u32(version.offset + CRC_AT) === setup.crc(dataOf(image, version)) ? undefined : 'crc';
}

export function dataOf(image: Image, { offset, length }: Pick<Version, 'offset' | 'length'>): Uint8Array {
  return image.view(offset + DATA_AT, length - DATA_AT);
}

export function newestValid(versions: readonly Version[]): Version | undefined {
  return versions.findLast(({ fault }) => !fault);
}

/** The image that the driver tries first. */
export function highestCounted(versions: readonly Version[]): Version | undefined {
  return versions.findLast(({ counts }) => counts[2] !== BLANK);
}
