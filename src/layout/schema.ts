// The shape of a `*.flash.yaml` file. Errors, completion, hovers and the JSON Schema all come from it.
import * as z from 'zod';
import { integer } from '../schemes/params';
import { deviceSchema } from './devices/schema';
import { variableSchema } from './values/variable';

export const LAYOUT_VERSION = 1;

const IN_DUMP_BYTES = 'In bytes as a dump holds them: on PIC24 and dsPIC33C, twice the program address.';

const symbol = z.string().regex(/^[A-Za-z_.$][\w.$]*$/, 'This is neither an address nor the name of a symbol.');
const file = z.string().min(1);

export const regionSchema = z.strictObject({
  name: z.string().min(1).optional().describe('What to call the store. Default: the scheme’s id.'),
  scheme: z.string().describe('The EEPROM-emulation scheme.'),
  base: z.union([integer(), symbol]).describe(`The first byte’s address, or a linker symbol. ${IN_DUMP_BYTES}`),
  size: integer(1).optional().describe('Bytes in the region. Default: follows from the parameters.'),
  params: z.record(z.string(), z.unknown()).default({}).describe('The scheme’s parameters.'),
  keyTable: symbol.optional().describe('The symbol of the driver’s key table, to read params.keys from the ELF file.'),
  erasePage: integer().optional().describe('The number by which the firmware erases the first page, to check it.'),
  bootsPerDay: z.number().nonnegative().optional().describe('How often the board starts. Default: the layout’s.'),
  variables: z.record(z.string(), variableSchema).default({}).describe('Names, types and write rates, by key.'),
});

const rawImage = z.strictObject({
  file: file.describe('The image, relative to this file.'),
  base: integer().describe('The address of its first byte.'),
});

const reservedRange = z.strictObject({
  name: z.string().default('reserved').describe('What the range is for.'),
  base: integer().describe(`The first byte’s address. ${IN_DUMP_BYTES}`),
  size: integer(1).describe('Bytes in the range.'),
});

export const layoutSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors that check JSON; Flashlens ignores it.'),
  version: z.literal(LAYOUT_VERSION).default(LAYOUT_VERSION).describe('The version of this file format.'),
  device: deviceSchema.optional(),
  firmware: z
    .array(z.union([file, rawImage]))
    .default([])
    .describe('The images that are flashed: ELF, HEX or S-record files, relative to this file. A .bin needs a base.'),
  linkerScripts: z.array(file).default([]).describe('GNU ld scripts, to check that no code region spans a store.'),
  reserved: z.array(reservedRange).default([]).describe('Flash that no store may use, such as a bootloader’s.'),
  lifetimeYears: z.number().positive().optional().describe('How long the product must last.'),
  bootsPerDay: z
    .number()
    .nonnegative()
    .optional()
    .describe('How often the board starts; some drivers erase each time.'),
  regions: z.array(regionSchema).min(1).describe('The stores.'),
});
