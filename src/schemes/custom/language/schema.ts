import * as z from 'zod';
import { endian, integer, pageCount, pageSize } from '../../params';
import type { Description } from './description';
import { headerSchema, recordSchema, statesSchema } from './fieldSchemas';
import { unknownNames } from './names';
import { actionsSchema, bootSchema, errorName } from './stepSchemas';

export function descriptionSchema(): z.ZodObject & z.ZodType<Description> {
  return z
    .strictObject({
      pageSize: pageSize(16, 1).describe('Bytes in a page.'),
      pageCount: pageCount(2, 256).default(2).describe('Pages. They form a ring.'),
      pageStride: integer(16).optional().describe('From the start of one page to the next. Default: pageSize.'),
      eraseSize: integer(16).optional().describe('Bytes that one erase clears. Default: pageSize.'),
      endian: endian().default('little').describe('The byte order of numbers.'),
      erased: z.literal([0xff, 0]).default(0xff).describe('What an erased byte reads as.'),
      programSize: integer(1, 1024)
        .default(1)
        .describe('Bytes that one operation programs. Shorter data is filled up with erased bytes.'),
      rewrite: z
        .enum(['clear-bits', 'zeros-only', 'never'])
        .default('clear-bits')
        .describe('What a programmed unit still takes: more programmed bits, all zeros, or nothing.'),
      align: integer(1, 1024)
        .optional()
        .describe('Records start at multiples of this, from the page’s start. Default: programSize.'),
      header: headerSchema().describe('The fields at the start of each page, in memory order.'),
      states: statesSchema().describe('The states of a page, under the firmware’s names for them.'),
      record: recordSchema().describe('The fields of a record, in memory order.'),
      keys: z
        .array(integer())
        .optional()
        .describe('The firmware’s key table: a copy takes only these, in this order. Default: every stored key.'),
      read: readSchema().describe('How the driver finds the value of a key.'),
      write: writeSchema().describe('How the driver adds a record.'),
      transfer: actionsSchema()
        .optional()
        .describe('The steps when a record does not fit; this is the full page. Default: not described.'),
      format: actionsSchema()
        .optional()
        .describe('The steps that make an empty store; this is page 0. Default: not described.'),
      boot: bootSchema().default([]).describe('What the driver does at start-up. The first row that fits applies.'),
      errors: z
        .strictObject({
          full: errorName().default('page-full').describe('A record has no room.'),
          refused: errorName().default('program-refused').describe('The flash refuses to program a unit again.'),
          noLivePage: errorName().default('no-live-page').describe('A write finds no live page.'),
        })
        .prefault({})
        .describe('The firmware’s names for its errors.'),
    })
    .superRefine((description, context) => {
      if (!context.issues.length) for (const issue of unknownNames(description)) context.addIssue(issue);
    });
}

function readSchema(): z.ZodType<Description['read']> {
  return z
    .strictObject({
      pages: z
        .enum(['newest', 'all'])
        .default('newest')
        .describe('Which live pages are read: one, or all of them as one log, in the order of their sequence.'),
      stopsAt: z
        .enum(['free-slot', 'bad-record', 'page-end'])
        .default('free-slot')
        .describe('Where the scan of a page ends. With bad-record, a free slot ends it too.'),
      stopsAfterKeys: integer(1)
        .optional()
        .describe('The scan reads no further once it has met this many different keys. Default: no limit.'),
      freeIfErased: z
        .array(z.string())
        .min(1)
        .max(32)
        .optional()
        .describe('A slot is free if these fields are erased. Default: all, or those before a value of variable size.'),
      wins: z
        .enum(['last', 'first', 'highest-sequence'])
        .default('last')
        .describe('Which of a key’s sound records in a page counts.'),
    })
    .prefault({});
}

function writeSchema(): z.ZodType<Description['write']> {
  return z
    .strictObject({
      order: z
        .array(z.union([z.string(), z.array(z.string()).min(1)]))
        .min(1)
        .optional()
        .describe(
          'The fields in the order of programming; those in an inner list go together. Default: all together, then the commit mark.',
        ),
      skipUnchanged: z.boolean().default(false).describe('Whether a write of the stored value does nothing.'),
      delete: z
        .enum(['zero-length', 'obsolete'])
        .optional()
        .describe('How a key is deleted: by a record of length 0, or by the obsolete mark. Default: it cannot be.'),
    })
    .prefault({});
}
