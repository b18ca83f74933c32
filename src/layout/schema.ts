// The shape of a `*.flash.yaml` file.
import * as z from 'zod';
import { integer } from '../schemes/params';
import { variableSchema } from './values/variable';

const deviceMap = z.strictObject({
  base: integer().describe('The address of the first sector.'),
  sectors: z.array(z.strictObject({ size: integer(1), count: integer(1).default(1) })).min(1),
  programSize: integer(1).optional(),
  cycles: integer(1).optional(),
  rewrite: z.enum(['clear-bits', 'zeros-only', 'never', 'free']).optional(),
});

export const regionSchema = z.strictObject({
  name: z.string().optional().describe('Default: the scheme’s id.'),
  scheme: z.string().describe('The EEPROM-emulation scheme.'),
  base: z.union([integer(), z.string()]).describe('The first byte’s address, or a linker symbol.'),
  size: integer(1).optional().describe('Default: follows from the parameters.'),
  params: z.record(z.string(), z.unknown()).default({}).describe('The scheme’s parameters.'),
  variables: z.record(z.string(), variableSchema).default({}).describe('Names and types, by key.'),
  bootsPerDay: z.number().nonnegative().optional().describe('How often the board starts, for endurance.'),
});

export const layoutSchema = z.strictObject({
  version: z.literal(1).default(1),
  device: z.union([z.string(), deviceMap]).optional().describe('A part number, or the flash’s own map.'),
  firmware: z.array(z.string()).default([]).describe('ELF, HEX or S-record files, relative to this file.'),
  reserved: z.array(z.strictObject({ name: z.string(), base: integer(), size: integer(1) })).default([]),
  lifetimeYears: z.number().positive().optional(),
  regions: z.array(regionSchema).min(1),
});
