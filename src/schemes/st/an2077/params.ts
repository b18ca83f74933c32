// The note fixes little, so most of the layout is parameters, each with a default and the reason for it.
import * as z from 'zod';
import { hex } from '../../../dump/words';
import { spansOverlap } from '../../../flash/image';
import { endian, integer, pageSize, ParamError } from '../../params';
import { bitsPerSet, roomFor, WORD, type Setup } from './format';

/** Data sets in a sector, in the note's listing. */
export const LISTED_COUNT = 35;

type Derived = 'maxCount1' | 'maxCount2' | 'dataOffset' | 'statusOffset';
export type Given = Omit<Setup, Derived> & Partial<Pick<Setup, Derived>> & { pageCount: 2 };

export function params(): z.ZodObject<{ [Name in keyof Given]-?: z.ZodType<Given[Name]> }> {
  return z.strictObject({
    variant: z
      .enum(['example', 'concept'])
      .default('example')
      .describe('The note’s software example, or its general concept with two status bits a set.'),
    pageSize: pageSize(256, WORD).default(8192).describe('Bytes in a sector.'),
    pageCount: z.literal(2).default(2).describe('Sectors.'),
    setSize: integer(WORD, 65536, WORD).default(WORD).describe('Bytes in a data set.'),
    maxCount1: integer(1)
      .optional()
      .describe('Data sets used in the first sector (Max_Count_1). Default: 35, or as many as fit.'),
    maxCount2: integer(1).optional().describe('The same for the second sector (Max_Count_2). Default: maxCount1.'),
    dataOffset: integer(0, undefined, WORD)
      .optional()
      .describe('Start of the data sets in a sector. Default: 0, or after status bits that are at 0.'),
    statusOffset: integer(0, undefined, WORD)
      .optional()
      .describe(
        'Start of the status bits in a sector. Default: after the most data sets that fit, or 0 if the data starts later.',
      ),
    bitOrder: z
      .enum(['lsb-first', 'msb-first'])
      .default('lsb-first')
      .describe('Which end of a 32-bit status word stands for its first data set.'),
    endian: endian().default('little').describe('Byte order of the status words and the mark.'),
    markSize: z.literal([2, 4]).default(4).describe('Bytes in the mark at the end of a sector.'),
    counting: z
      .enum(['leading', 'all'])
      .default('leading')
      .describe('Count the used status bits up to the first unused one, or all of them.'),
    bitsTogether: z
      .boolean()
      .default(true)
      .describe('example: whether a transfer clears its two status bits in one program.'),
    newFirst: z
      .boolean()
      .default(true)
      .describe('concept: whether the new set is marked valid before the last one is marked old.'),
    initAtBoot: z
      .boolean()
      .default(false)
      .describe('Whether the firmware calls EEPROM_Init, which formats, at every start.'),
  });
}

export function resolve(given: Given): Setup & { pageCount: 2 } {
  const { pageSize, setSize } = given;
  const { sets, statusSize } = roomFor(given);
  const { maxCount1 = Math.max(Math.min(LISTED_COUNT, sets), 1), maxCount2 = maxCount1 } = given;
  const most = Math.max(maxCount1, maxCount2);
  const statusLength = WORD * Math.ceil((most * bitsPerSet(given)) / 32);
  const { dataOffset = given.statusOffset === 0 ? Math.max(statusSize, statusLength) : 0 } = given;
  const { statusOffset = dataOffset >= statusLength ? 0 : dataOffset + Math.max(sets, most) * setSize } = given;

  const data = { offset: dataOffset, length: most * setSize };
  const status = { offset: statusOffset, length: statusLength };
  if (spansOverlap(data, status) || [data, status].some(({ offset, length }) => offset + length > pageSize - WORD)) {
    const message = `${most} data sets at ${hex(dataOffset)} and their status bits at ${hex(statusOffset)} do not fit side by side below the sector’s last word.`;
    throw new ParamError(maxCount2 > maxCount1 ? 'maxCount2' : 'maxCount1', message);
  }
  return { ...given, maxCount1, maxCount2, dataOffset, statusOffset };
}
