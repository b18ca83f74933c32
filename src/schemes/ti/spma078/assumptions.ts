import { hex } from '../../../dump/words';
import type { Assumption } from '../../scheme';
import { BLANK, BLOCK_SIZE, DATASET_SIZE, MOST_WORDS, SECTOR_SIZE, type CrcSettings, type Setup } from './format';

/** What the CRC unit can be set to; the first of each is the default. */
export const CRC_CHOICES = {
  crcInit: [BLANK, 0],
  crcReflectIn: [false, true],
  crcReflectOut: [false, true],
  crcXorOut: [0, BLANK],
  crcByteOrder: ['big', 'little'],
} as const;

type Placement = { startBlock: number; eepromSize: number };

export function assumptions(params: CrcSettings & Placement, { datasets, oddSector, formats }: Setup): Assumption[] {
  const { crcInit, crcReflectIn, crcReflectOut, crcXorOut, crcByteOrder, startBlock, eepromSize } = params;
  const unnamed = 'the note’s setting of the CRC unit names no such option';
  const crc: Record<keyof CrcSettings, string> = {
    crcInit: `The CRC starts at ${hex(crcInit, 8)}; starting at 0 would let zeroed memory pass.`,
    crcReflectIn: `The CRC’s input is ${crcReflectIn ? '' : 'not '}reflected; ${unnamed}.`,
    crcReflectOut: `The CRC’s result is ${crcReflectOut ? '' : 'not '}reflected; ${unnamed}.`,
    crcXorOut: `The CRC’s result is XORed with ${hex(crcXorOut, 8)}; ${unnamed}.`,
    crcByteOrder: `Each word enters the CRC ${crcByteOrder}-endian; the unit is fed whole words.`,
  };
  const sectors = Array.from({ length: eepromSize / SECTOR_SIZE }, (_, i) => (i * SECTOR_SIZE) / BLOCK_SIZE);
  const sizes = Array.from({ length: MOST_WORDS }, (_, i) => i + 1);
  const most = Math.min(Math.floor(eepromSize / DATASET_SIZE), 6);
  return [
    ...(Object.keys(crc) as (keyof CrcSettings)[]).map((param) => ({
      param,
      text: crc[param],
      alternatives: CRC_CHOICES[param],
    })),
    {
      param: 'oddSector',
      text: `Odd counts are in sector ${oddSector} of a pair, so that the count’s lowest bit is the sector.`,
      alternatives: [0, 1],
    },
    {
      param: 'startBlock',
      text: `The datasets follow each other from block ${startBlock}; the note leaves the place to the firmware.`,
      alternatives: sectors,
    },
    {
      param: 'keys',
      text: 'There are two datasets of 4 words, as the note’s example suggests.',
      alternatives: [
        ...sizes.map((words) => [words, words]),
        ...Array.from({ length: most }, (_, i) => Array<number>(i + 1).fill(4)),
      ],
    },
    { param: 'imageStride', text: 'Images are packed from the start of a sector, which fits the note’s table.' },
    {
      param: 'firstCount',
      text: `A format leaves the count at the number of images (${datasets[0].firstCount}), as in the note’s example.`,
    },
    {
      param: 'formats',
      text: `The application formats ${formats} datasets at start-up. The driver itself only returns FEE_NOT_OK.`,
    },
    { text: 'The control words lie in the order in which the note lists them, and are little-endian.' },
    { text: 'A count rises by 1 with each write, and FFFFFFFF means that it was never written.' },
    { text: 'Writes take a sector’s slots in turn, data words rising; a format first blanks the dataset.' },
    { text: 'One dataset with no valid image blocks the others, since the driver stays uninitialised.' },
  ];
}
