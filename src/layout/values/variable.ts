import * as z from 'zod';

export const variableSchema = z.strictObject({
  name: z.string().optional().describe('What to call the key.'),
  type: z.string().optional().describe('How to read the value.'),
  enum: z.record(z.string(), z.string()).optional().describe('A name for each number.'),
  writesPerDay: z.number().nonnegative().optional().describe('How often the firmware writes it, for endurance.'),
});

export type Variable = z.output<typeof variableSchema>;
