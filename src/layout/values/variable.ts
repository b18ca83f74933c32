// What a layout may say about one key.
import * as z from 'zod';
import { integer, MAX_REGION_SIZE } from '../../schemes/params';
import { mistakesIn } from './mistakes';

export interface Variable {
  name?: string;
  type?: string;
  at?: number;
  size?: number;
  bits?: number | string;
  members?: Member[];
  enum?: Record<string, string | number | boolean>;
  scale?: number;
  offset?: number;
  unit?: string;
  format?: 'decimal' | 'hex';
  epoch?: string;
  min?: number;
  max?: number;
  writesPerDay?: number;
}

export type Member = Omit<Variable, 'writesPerDay'> & { name: string };

const TYPE_HELP =
  'u8 to u64, i8 to i64, f32, f64, bool, time32, time64, string, bytes or struct. ' +
  'Add le or be for a byte order, and [4] or [] for an array.';

const meaning = {
  type: z.string().optional().describe(TYPE_HELP),
  at: integer(0, MAX_REGION_SIZE).optional().describe('Its first byte. Default for a member: after the one before.'),
  size: integer(1, MAX_REGION_SIZE).optional().describe('Bytes in a struct, with the padding at its end.'),
  bits: z.union([z.int(), z.string()]).optional().describe('The bits that it takes, as in 3 or 4-7; 0 is the lowest.'),
  enum: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe('A name for each stored number.'),
  scale: z.number().optional().describe('The value is the stored number × scale + offset.'),
  offset: z.number().optional().describe('Added after scaling.'),
  unit: z.string().optional().describe('Shown after the number.'),
  format: z.enum(['decimal', 'hex']).optional().describe('How to show an integer.'),
  epoch: z.string().optional().describe('The date that a timestamp counts from. Default: 1970-01-01.'),
  min: z.number().optional().describe('The least value that is right, after scaling.'),
  max: z.number().optional().describe('The greatest value that is right, after scaling.'),
};

const members: z.ZodType<Member[] | undefined> = z
  .array(z.lazy(() => memberSchema))
  .min(1)
  .optional()
  .describe('The members of a struct, or the bit fields of an integer.');

const memberSchema = z.strictObject({ name: z.string().min(1).describe('The member’s name.'), ...meaning, members });

export const variableSchema = z
  .strictObject({
    name: z.string().optional().describe('What to call the key.'),
    ...meaning,
    members,
    writesPerDay: z.number().nonnegative().optional().describe('How often the firmware writes it, for endurance.'),
  })
  .superRefine((variable, context) => {
    for (const mistake of mistakesIn(variable)) context.addIssue({ code: 'custom', ...mistake });
  });
