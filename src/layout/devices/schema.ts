// The `device` field of a layout.
import * as z from 'zod';
import { integer } from '../../schemes/params';

const MOST_SECTORS = 2 ** 16;

export const partName = z.string().describe('A part number, such as STM32F103C8T6.');

const figures = {
  programSize: integer(1, 4096).optional().describe('The smallest unit that can be programmed, in bytes.'),
  rewrite: z
    .enum(['clear-bits', 'zeros-only', 'never', 'free'])
    .optional()
    .describe('What a programmed unit still takes: more cleared bits, only all zeros, nothing, or any value.'),
  cycles: integer(1).optional().describe('Rated erases of one sector.'),
  erased: integer(0, 0xff).optional().describe('What an erased byte reads as.'),
};

const sectors = z
  .array(
    z.strictObject({
      size: integer(1).describe('Bytes in one erase unit.'),
      count: integer(1, MOST_SECTORS).default(1).describe('How many of them follow each other.'),
    }),
  )
  .min(1)
  .refine((runs) => runs.reduce((sum, run) => sum + run.count, 0) <= MOST_SECTORS, {
    message: `A map can have at most ${MOST_SECTORS} sectors.`,
  })
  .describe('The erase units, from the lowest address up.');

const adjustedPart = z.strictObject({
  part: partName,
  bankMode: z.enum(['dual', 'single']).optional().describe('What the option bytes choose. Default: dual.'),
  sectors: sectors.optional(),
  ...figures,
});

const ownMap = z.strictObject({
  base: integer().describe('The address of the first sector.'),
  sectors,
  ...figures,
});

export const deviceSchema = z
  .union([partName, ownMap, adjustedPart])
  .describe('The part: its number, its number with figures of your own, or a map of its flash.');

export type DeviceEntry = z.output<typeof deviceSchema>;
