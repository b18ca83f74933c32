import * as z from 'zod';
import { spansOverlap } from '../../../flash/image';
import { knownLoss } from '../../mechanisms/cautions';
import { crcParam, makeCrc } from '../../mechanisms/crc';
import { numberedKeys } from '../../mechanisms/keys';
import { endian, equalPages, integer, pageCount, ParamError } from '../../params';
import { defineScheme } from '../../scheme';
import { assumptions, STATE_CODES, USUAL_STATE_AT } from './assumptions';
import { decode } from './decode';
import { An3771Driver } from './driver';
import { FINDINGS } from './findings';
import { blocksThatFit, BUFFER_SIZE, CRC_SIZE, CRCS_PER_PAGE, PAGE_SIZE, type Setup } from './format';
import { probe } from './probe';

const ACCEPTS_TORN = knownLoss(
  'warning',
  'interruptedCommit',
  'A cleanup that only stores a new CRC makes a block that one power cut has torn read as valid.',
);

export const an3771 = defineScheme({
  id: 'maxim-an3771',
  title: 'Maxim AN3771',
  description: 'MAXQ with a serial EEPROM: 32-byte blocks with commit and rollback',
  evidence: 'note',
  findings: FINDINGS,
  probe,
  params: () => {
    const place = integer(0, BUFFER_SIZE - 1);
    const code = integer(0, 0xffff);
    return z.strictObject({
      pageSize: z.literal(PAGE_SIZE).default(PAGE_SIZE).describe('Bytes in a page, and in a block.'),
      pageCount: pageCount(6, 65536).default(512).describe('Pages in the device.'),
      dataPages: integer(1).optional().describe('Blocks of user data, from page 0. Default: the most that fit.'),
      checkStart: integer(1).optional().describe('The first check page. Default: dataPages.'),
      checkPages: integer(1).optional().describe('Pages of CRCs. Default: one for every 15 blocks.'),
      bufferCount: integer(2, 64).default(4).describe('Write buffers, of two pages each, at the end of the device.'),
      crc: crcParam(16).default('crc-16/arc').describe('The CRC, by name or spelt out.'),
      endian: endian().default('little').describe('The byte order of CRCs, block numbers and states.'),
      stateCodes: z
        .strictObject({
          available: code.describe('A free buffer.'),
          occupied: code.describe('A write that waits for its commit.'),
          expired: code.describe('The buffer that was used last.'),
        })
        .default(STATE_CODES[0])
        .describe('The values of a buffer’s state field.'),
      bufferLayout: z
        .strictObject({
          data: z.literal([0, PAGE_SIZE]).default(0).describe('Offset of the data, which has a page to itself.'),
          address: place.default(32).describe('Offset of the block number.'),
          addressSize: integer(1, 4).default(2).describe('Bytes in the block number.'),
          state: place.default(USUAL_STATE_AT).describe('Offset of the state.'),
          stateSize: integer(1, 2).default(2).describe('Bytes in the state.'),
          crc: place.default(36).describe('Offset of the CRC.'),
          crcCovers: z
            .enum(['fields', 'all', 'data'])
            .default('fields')
            .describe('The other three fields, all 62 other bytes, or the data alone.'),
        })
        .prefault({})
        .describe('Where a buffer keeps its fields, within its 64 bytes.'),
      clearValue: integer(0, 255).default(0).describe('The byte that a format writes.'),
      interruptedCommit: z
        .enum(['finish', 'recompute'])
        .default('finish')
        .describe('Whether cleanup copies the buffer to its block again, or only stores a new CRC.'),
      pendingWrite: z
        .enum(['rollback', 'commit'])
        .default('rollback')
        .describe('What the boot does with a sound write that was not committed.'),
      bufferRepair: z
        .enum(['as-needed', 'single', 'reset'])
        .default('as-needed')
        .describe(
          'After an interrupted write: mark the `single` busy buffer expired, `reset` all, or reset if two are busy.',
        ),
    });
  },
  configure(given) {
    const room = given.pageCount - 2 * given.bufferCount;
    const fitting = blocksThatFit(room);
    // A stated check array limits the blocks, both by where it starts and by how many it can guard.
    const guarded = CRCS_PER_PAGE * (given.checkPages ?? room - (given.checkStart ?? 0));
    const dataPages = given.dataPages ?? Math.max(1, Math.min(fitting, guarded, given.checkStart ?? fitting));
    const checkPages = given.checkPages ?? Math.ceil(dataPages / CRCS_PER_PAGE);
    const params = { ...given, dataPages, checkPages, checkStart: given.checkStart ?? dataPages };
    const setup = { ...params, crc: makeCrc(params.crc) };
    checkAreas(setup, room);
    checkBuffer(setup);
    return {
      params,
      ...equalPages(PAGE_SIZE, params.pageCount),
      physics: { erased: [0xff], programSize: PAGE_SIZE, rewrite: 'free' },
      endian: params.endian,
      keys: numberedKeys(0, dataPages - 1, PAGE_SIZE),
      assumptions: assumptions(setup),
      cautions: params.interruptedCommit === 'recompute' ? [ACCEPTS_TORN] : [],
      decode: (image) => decode(image, setup),
      driver: (flash) => new An3771Driver(flash, setup),
    };
  },
});

/** `room` is the number of pages before the buffers. */
function checkAreas({ dataPages, checkStart, checkPages }: Setup, room: number): void {
  const guarded = CRCS_PER_PAGE * checkPages;
  if (dataPages > guarded) throw new ParamError('dataPages', `The check pages guard only ${guarded} blocks.`);
  if (checkStart < dataPages) throw new ParamError('checkStart', 'The check pages would overlap the blocks.');
  if (checkStart + checkPages > room) {
    const end = checkStart + checkPages - 1;
    throw new ParamError('dataPages', `The check pages would end at page ${end}, but the buffers start at ${room}.`);
  }
}

function checkBuffer({ bufferLayout: layout, stateCodes, dataPages }: Setup): void {
  const fields = [
    { offset: layout.data, length: PAGE_SIZE },
    { offset: layout.address, length: layout.addressSize },
    { offset: layout.state, length: layout.stateSize },
    { offset: layout.crc, length: CRC_SIZE },
  ];
  const clashes = fields.some(
    (one, i) => one.offset + one.length > BUFFER_SIZE || fields.slice(0, i).some((other) => spansOverlap(one, other)),
  );
  if (clashes) throw new ParamError('bufferLayout', 'A buffer’s fields must lie apart, within its 64 bytes.');
  if (dataPages > 256 ** layout.addressSize) {
    throw new ParamError(['bufferLayout', 'addressSize'], `This is too small to number ${dataPages} blocks.`);
  }
  const codes = Object.values(stateCodes);
  if (new Set(codes).size < codes.length || codes.some((code) => code >= 256 ** layout.stateSize)) {
    throw new ParamError('stateCodes', 'The three states need different codes that fit the state field.');
  }
}
