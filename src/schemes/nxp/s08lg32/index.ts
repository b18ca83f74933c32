import * as z from 'zod';
import { numberedKeys } from '../../mechanisms/keys';
import { endian, equalPages, integer, pageCount, pageSize, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { assumptions, FIELD_ORDERS } from './assumptions';
import { decode } from './decode';
import { S08lg32Driver } from './driver';
import { FINDINGS } from './findings';
import { COUNT_SIZE, type Setup } from './format';

/** The driver steps from record to record with a signed 8-bit offset. */
const LONGEST_RECORD = 127;
const MOST_SECTORS = 1024;

export const s08lg32 = defineScheme({
  id: 'nxp-s08lg32',
  title: 'NXP AN3824',
  description: 'MC9S08LG32: a ring of sectors with records of one fixed length',
  evidence: 'note',
  findings: FINDINGS,
  variants: { ring: { activePages: 3, sparePages: 2, idSize: 2, newRecord: 'before', copyOrder: 'id' } },
  params: () =>
    z.strictObject({
      pageSize: pageSize(16, 1).default(512).describe('Bytes in a sector.'),
      pageCount: pageCount(2, MOST_SECTORS).optional().describe('All sectors. Default: activePages + sparePages.'),
      activePages: integer(1, MOST_SECTORS - 1)
        .optional()
        .describe('Sectors that hold data. Default: those not spare, or 1.'),
      sparePages: integer(1, MOST_SECTORS - 1)
        .optional()
        .describe('Alternative sectors. Default: those not active, or 1.'),
      idSize: integer(1, 4).default(1).describe('Bytes in an id.'),
      dataSize: integer(1, LONGEST_RECORD).default(4).describe('Bytes in every value.'),
      cacheEntries: integer(0, 0xffff).default(8).describe('Ids whose address is kept in RAM. Flash is not affected.'),
      fieldOrder: z.enum(FIELD_ORDERS).default('status-id-data').describe('The fields of a record, in their order.'),
      statusOffset: integer(0, 255).default(0).describe('Where a sector’s status byte lies.'),
      eraseCountOffset: integer(0, 255)
        .optional()
        .describe('Where its erase count lies. Default: after the status, or at 0 if it fits before it.'),
      headerSize: integer(3, 512)
        .optional()
        .describe('Where its records start. Default: after the status and the count.'),
      endian: endian().default('big').describe('Byte order of erase counts and ids.'),
      statusValue: integer(0, 0xfe).default(0).describe('What is programmed as a sector’s or a record’s status.'),
      firstEraseCount: integer(0, 0xfffe).default(1).describe('The erase count that the first boot writes.'),
      copyOrder: z.enum(['position', 'id']).default('position').describe('The order in which a compaction copies.'),
      newRecord: z
        .enum(['after', 'before'])
        .default('after')
        .describe('Whether the record that sets off a compaction goes in after or before the copies.'),
    }),
  configure(given) {
    const { statusOffset, idSize, dataSize } = given;
    const { activePages = given.pageCount ? Math.max(given.pageCount - (given.sparePages ?? 1), 1) : 1 } = given;
    const { sparePages = given.pageCount ? given.pageCount - activePages : 1 } = given;
    const { pageCount = activePages + sparePages } = given;
    if (sparePages < 1) throw new ParamError('activePages', 'At least one sector must be spare.');
    if (pageCount > MOST_SECTORS)
      throw new ParamError('activePages', `There can be at most ${MOST_SECTORS} sectors in all.`);
    if (pageCount !== activePages + sparePages)
      throw new ParamError('pageCount', 'It must be activePages + sparePages.');

    const { eraseCountOffset = statusOffset < COUNT_SIZE ? statusOffset + 1 : 0 } = given;
    const headerEnd = Math.max(statusOffset + 1, eraseCountOffset + COUNT_SIZE);
    const { headerSize = headerEnd } = given;
    if (statusOffset >= eraseCountOffset && statusOffset < eraseCountOffset + COUNT_SIZE) {
      throw new ParamError('eraseCountOffset', 'The erase count would overlap the status.');
    }
    if (headerSize < headerEnd) throw new ParamError('headerSize', 'The status and the erase count must fit in it.');

    const params = { ...given, pageCount, activePages, sparePages, eraseCountOffset, headerSize };
    const { at, recordSize } = layOut(given.fieldOrder, { status: 1, id: idSize, data: dataSize });
    const slots = Math.floor((params.pageSize - headerSize) / recordSize);
    if (recordSize > LONGEST_RECORD) throw new ParamError('dataSize', `A record has at most ${LONGEST_RECORD} bytes.`);
    if (slots < 1) throw new ParamError('dataSize', 'A sector has no room for a record.');
    const setup = { ...params, at, recordSize, slots };
    return {
      params,
      ...equalPages(params.pageSize, pageCount),
      physics: { erased: [0xff], programSize: 1, rewrite: 'clear-bits' },
      endian: params.endian,
      keys: numberedKeys(0, 256 ** idSize - 2, dataSize),
      assumptions: assumptions(setup),
      decode: (image) => decode(image, setup),
      driver: (flash) => new S08lg32Driver(flash, setup),
    };
  },
});

function layOut(order: string, sizes: Setup['at']): Pick<Setup, 'at' | 'recordSize'> {
  const at = { status: 0, id: 0, data: 0 };
  let recordSize = 0;
  for (const name of order.split('-') as (keyof Setup['at'])[]) {
    at[name] = recordSize;
    recordSize += sizes[name];
  }
  return { at, recordSize };
}
