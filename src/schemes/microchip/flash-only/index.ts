import * as z from 'zod';
import { knownLoss } from '../../mechanisms/cautions';
import { crcParam, makeCrc } from '../../mechanisms/crc';
import { singleKey } from '../../mechanisms/keys';
import { endian, equalPages, integer, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { assumptions } from './assumptions';
import { decode } from './decode';
import { FlashOnlyDriver } from './driver';
import { FINDINGS } from './findings';
import { COUNTER_SIZE, CRC_SIZE, structuresOf, VERSION_AT, type Setup } from './format';
import { probe } from './probe';

const MOST_SLOTS = 4096;

const DIRTY_SLOT = knownLoss(
  'warning',
  'slotsPerPage',
  'After a save is torn in the middle of a block, the note’s next save lands on the same slot and is lost.',
);

export const flashOnly = defineScheme({
  id: 'microchip-flash-only',
  title: 'Microchip flash-only',
  description: '32-bit parts with no EEPROM: rotating copies of one versioned structure',
  evidence: 'note',
  findings: FINDINGS,
  variants: {
    versioned: {
      versions: [
        { version: 1, crcOffset: 20 },
        { version: 2, crcOffset: 40 },
      ],
    },
  },
  probe,
  params: () =>
    z.strictObject({
      pageSize: pageSize(16, 4).default(256).describe('Bytes in an erase block.'),
      pageCount: pageCount(2).default(2).describe('Erase blocks.'),
      slotsPerPage: integer(1, MOST_SLOTS)
        .optional()
        .describe('Copies in a block. Default: as many as fit, or 4 with no slotSize.'),
      slotSize: integer(9).optional().describe('Bytes from one copy to the next. Default: pageSize / slotsPerPage.'),
      hasVersion: z.boolean().default(true).describe('Whether a version byte follows the counter.'),
      dataOffset: integer(COUNTER_SIZE)
        .optional()
        .describe('Where the values begin in a copy. Default: 8, or 4 with no version byte.'),
      padding: integer(0, 255).default(0).describe('The byte that a save puts between the version and the values.'),
      versions: z
        .array(
          z.strictObject({
            version: integer(0, 255).describe('The version byte.'),
            crcOffset: integer().describe('Where this version’s CRC lies in a copy.'),
          }),
        )
        .min(1)
        .max(256)
        .optional()
        .describe('Each version, oldest first; the last is the firmware’s. Default: version 1, which fills the slot.'),
      crcPerVersion: z.boolean().default(true).describe('Whether a copy also holds the CRCs of the earlier versions.'),
      crc: crcParam(32).default('crc-32/iso-hdlc').describe('The CRC, by name or spelt out.'),
      crcStart: z
        .union([integer(), z.literal('previous')])
        .default(0)
        .describe('The first byte that a CRC covers, or `previous` for the end of the CRC before it.'),
      endian: endian().default('little').describe('The byte order of the counter and the CRCs.'),
      firstCounter: integer().default(1).describe('The counter of the first save.'),
      eraseAhead: z.boolean().default(true).describe('Whether the save that fills a block also erases the next.'),
      eraseAtBoot: z
        .boolean()
        .default(false)
        .describe('Whether the boot repeats the erase of the next block. Otherwise the first save after it does.'),
    }),
  configure(given) {
    const slotsPerPage = given.slotsPerPage ?? (given.slotSize ? Math.floor(given.pageSize / given.slotSize) || 1 : 4);
    const slotSize = given.slotSize ?? Math.floor(given.pageSize / slotsPerPage);
    const dataOffset = given.dataOffset ?? (given.hasVersion ? 8 : COUNTER_SIZE);
    const versions = given.versions ?? [{ version: 1, crcOffset: slotSize - CRC_SIZE }];
    const params = { ...given, slotsPerPage, slotSize, dataOffset, versions };
    const setup = { ...params, crc: makeCrc(params.crc), structures: structuresOf(params) };
    checkFit(setup, given.versions ? 'versions' : 'slotSize');
    const sizes = setup.structures.map(({ valueSize }) => valueSize);
    const [min, max] = [Math.min(...sizes), Math.max(...sizes)];
    return {
      params,
      ...equalPages(params.pageSize, params.pageCount),
      physics: { erased: [0xff], programSize: slotSize & -slotSize, rewrite: 'clear-bits' },
      endian: params.endian,
      keys: singleKey({ min, max, step: sizes.length === 2 ? max - min || 1 : 1 }),
      assumptions: assumptions(setup),
      cautions: slotsPerPage > 1 ? [DIRTY_SLOT] : [],
      decode: (image) => decode(image, setup),
      driver: (flash) => new FlashOnlyDriver(flash, setup),
    };
  },
});

/** `sizedBy` is the parameter that places the CRCs. */
function checkFit({ pageSize, slotsPerPage, slotSize, hasVersion, structures }: Setup, sizedBy: string): void {
  if (slotsPerPage > MOST_SLOTS) throw new ParamError('slotSize', `A block holds at most ${MOST_SLOTS} copies.`);
  if (slotsPerPage * slotSize > pageSize) throw new ParamError('slotSize', 'The copies do not fit in a block.');
  if (!hasVersion && structures.length > 1) throw new ParamError('versions', 'Several versions need a version byte.');
  structures.forEach(({ version, values, valueSize, checks }, index) => {
    if (hasVersion && values[0].offset <= VERSION_AT) {
      throw new ParamError('dataOffset', 'The values would overlap the version byte.');
    }
    if (index && version <= structures[index - 1].version) throw new ParamError('versions', 'Versions must rise.');
    if (valueSize < 1 || values.some(({ length }) => length < 0)) {
      throw new ParamError(sizedBy, `Version ${version} has no room for its values before its CRC.`);
    }
    for (const { from, at } of checks) {
      if (at + CRC_SIZE > slotSize)
        throw new ParamError(sizedBy, `The CRC of version ${version} lies beyond the slot.`);
      if (from > at) throw new ParamError('crcStart', `The CRC of version ${version} would start after itself.`);
    }
  });
}
