// The words for bytes: the fields of a header and of a record, and the states.
import * as z from 'zod';
import { crcParam } from '../../mechanisms/crc';
import { endian, integer } from '../../params';
import { SUMS, type FieldSpec, type Pattern, type StateSpec } from './description';

const MOST_FIELDS = 32;
const MOST_STATES = 32;
const LONGEST_MARK = 256;
const LONGEST_PADDING = 1024;
const LONGEST_VALUE = 0x10000;

export function nameSchema(): z.ZodString {
  const rule = 'A name starts with a letter, and has at most 40 letters, digits, spaces, dashes and underscores.';
  return z.string().regex(/^[A-Za-z][\w -]{0,39}$/, rule);
}

function pattern(): z.ZodType<Pattern> {
  return z.union([
    integer(),
    z.literal('erased'),
    z.strictObject({ repeat: integer(0, 0xff).describe('The byte that fills the field.') }),
    z.strictObject({ bytes: z.array(integer(0, 0xff)).describe('Every byte of the field, in memory order.') }),
  ]);
}

type Kind = z.ZodObject<{ field: z.ZodLiteral<FieldSpec['field']> }>;

function kind(field: FieldSpec['field'], meaning: string, shape: z.ZodRawShape): Kind {
  return z.strictObject({
    field: z.literal(field).describe(meaning),
    name: nameSchema().optional().describe('What the firmware calls it; lists of fields use this. Default: its kind.'),
    ...shape,
  });
}

function sized(most: number): z.ZodRawShape {
  return {
    size: integer(1, most).describe('Bytes in the field.'),
    endian: endian().optional().describe('This field’s byte order. Default: the scheme’s.'),
  };
}

function mark(field: FieldSpec['field'], meaning: string): Kind {
  const value = pattern().describe('What is programmed: a number, { repeat: BYTE } or { bytes: [...] }.');
  return kind(field, meaning, { ...sized(LONGEST_MARK), value });
}

function sequence(meaning: string): Kind {
  return kind('sequence', meaning, { ...sized(4), start: integer().default(1).describe('The first number.') });
}

function padding(): Kind {
  return kind('padding', 'Bytes that the driver does not read.', {
    size: integer(1, LONGEST_PADDING).describe('Bytes in the field.'),
    fill: integer(0, 0xff).optional().describe('The byte that is programmed here. Default: it stays erased.'),
  });
}

function fields(first: Kind, ...rest: Kind[]): z.ZodType<FieldSpec[]> {
  return z
    .array(z.discriminatedUnion('field', [first, ...rest]))
    .min(1)
    .max(MOST_FIELDS);
}

export function headerSchema(): z.ZodType<FieldSpec[]> {
  return fields(
    kind('state', 'Holds the page’s state, alone or with other state fields.', sized(LONGEST_MARK)),
    sequence('Counts up with each page that is taken into use, so the highest is the newest. It may wrap.'),
    mark('constant', 'A fixed value, such as a magic number, that every page in use has.'),
    padding(),
  );
}

export function recordSchema(): z.ZodType<FieldSpec[]> {
  return fields(
    kind('key', 'The number of the variable. Without a key, the store holds one value, under key 0.', sized(4)),
    kind('length', 'How long the value is.', {
      ...sized(4),
      counts: z
        .enum(['value', 'record'])
        .default('value')
        .describe('The value alone, or all the record’s fields. Bytes added for alignment never count.'),
      unit: integer(1, 256).default(1).describe('Bytes for each count: 4 if the length is in 32-bit words.'),
    }),
    kind('value', 'The data.', {
      size: integer(1, LONGEST_VALUE).optional().describe('Bytes in the field, if records are of one size.'),
      maxSize: integer(1, LONGEST_VALUE).optional().describe('The longest value, if the length field sets the size.'),
      align: integer(1, 256)
        .optional()
        .describe('With maxSize: the next field starts at a multiple of this, from the record’s start. Default: 1.'),
      fill: integer(0, 0xff).optional().describe('The byte that fills up a short value. Default: the erased byte.'),
    }),
    kind('checksum', 'A CRC or a sum. One that is wider than the field is cut to its low bytes.', {
      ...sized(4),
      algorithm: z
        .union([z.enum(SUMS), crcParam()])
        .describe('A kind of sum, a CRC by name, or { width, polynomial, init, reflectIn, reflectOut, xorOut }.'),
      covers: z
        .array(z.string())
        .min(1)
        .max(MOST_FIELDS)
        .optional()
        .describe('The fields that go in, in this order. Default: key, length, sequence and value, in memory order.'),
      wordSize: z
        .literal([1, 2, 4])
        .default(1)
        .describe('Bytes taken at a time, as a number in the scheme’s byte order. A CRC gets its top byte first.'),
    }),
    mark('commit', 'Programmed last; the record counts only if this is whole.'),
    mark('obsolete', 'Programmed once a newer record replaces this one. Any programmed bit cancels the record.'),
    mark('constant', 'A fixed value, such as a start flag; the record counts only if it is there.'),
    sequence('Counts up with each write of the key. It may wrap.'),
    padding(),
  );
}

export function statesSchema(): z.ZodType<Record<string, StateSpec>> {
  const value = z.union([pattern(), z.literal('any')]);
  const state = z.strictObject({
    role: z
      .enum(['spare', 'receiving', 'live', 'retired', 'damaged'])
      .describe('What such a page is doing. The driver reads and writes a live page.'),
    value: z
      .union([value, z.array(value)])
      .optional()
      .describe(
        'What the state field holds, or a list with an entry for each state field: a number, erased, any, { repeat: BYTE } or { bytes: [...] }. The state with no value stands for every other header.',
      ),
  });
  return z
    .record(nameSchema(), state)
    .refine((states) => Object.keys(states).length <= MOST_STATES, `A page has at most ${MOST_STATES} states.`);
}
