import * as z from 'zod';
import { count } from '../../../dump/words';
import { integer, pageCount, pageSize, ParamError } from '../../params';
import { FAMILIES } from './banked/family';
import { PAGE_COUNT, PAGE_SIZE, RECORD_COUNT } from './pic32/format';

export const DEFAULTS = {
  pic24: { pageSize: 2048, pageCount: 3, bankCount: 2, addressesPerBank: 255, cycleLimit: 5, rowSize: 256 },
  dspic33c: { pageSize: 4096, pageCount: 2, bankCount: 1, addressesPerBank: 255, cycleLimit: 10000 },
  dspic33a: { pageSize: 4096, pageCount: 2, bankCount: 2, addressesPerBank: 128, cycleLimit: 10000 },
  pic18: { pageSize: 1024, pageCount: 2, bankCount: 1, addressesPerBank: 255, cycleLimit: 1000, rowSize: 64 },
  pic32: { pageSize: PAGE_SIZE, pageCount: PAGE_COUNT, bankCount: 1, addressesPerBank: RECORD_COUNT, cycleLimit: 1000 },
};

export type Setup = (typeof DEFAULTS)['dspic33c'] & { variant: keyof typeof DEFAULTS; rowSize?: number };

/** The most addresses that one address byte can name, since FF means a free slot. */
export const FULL_BANK = 255;

export function params(): z.ZodObject {
  const byVariant = (schema: z.ZodType<number>, name: keyof Setup, meaning: string): z.ZodType => {
    const values = Object.entries(DEFAULTS).flatMap(([variant, set]) =>
      name in set ? `${set[name as keyof typeof set]} (${variant})` : [],
    );
    return schema.optional().describe(`${meaning} Default: ${values.join(', ')}.`);
  };
  return z.strictObject({
    variant: z
      .enum(Object.keys(DEFAULTS))
      .default('pic24')
      .describe('The family: pic24 also covers dsPIC33F, and dspic33c the other parts that write double words.'),
    pageSize: byVariant(pageSize(16, 2), 'pageSize', 'Dump bytes in an erase page.'),
    pageCount: byVariant(pageCount(2, 1024), 'pageCount', 'Pages in each bank.'),
    bankCount: byVariant(integer(1, 256), 'bankCount', 'Independent stores, back to back.'),
    addressesPerBank: byVariant(integer(1, RECORD_COUNT), 'addressesPerBank', 'Keys in each bank.'),
    cycleLimit: byVariant(integer(1, 0xffff), 'cycleLimit', 'The erase count at which pages are marked expired.'),
    rowSize: byVariant(integer(4), 'rowSize', 'Dump bytes in one row program; only pic24 and pic18 use it.'),
  });
}

export function resolve(given: Partial<Setup>): Setup {
  const { variant = 'pic24' } = given;
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const setup: Setup = { variant, ...DEFAULTS[variant], ...Object.fromEntries(stated) };
  if (variant === 'pic32') {
    for (const name of ['pageSize', 'pageCount', 'bankCount'] as const) {
      const fixed = DEFAULTS.pic32[name];
      if (setup[name] !== fixed) throw new ParamError(name, `The PIC32 driver is written for a ${name} of ${fixed}.`);
    }
    return setup;
  }
  const { slotSize, headerSize, packsRows } = FAMILIES[variant];
  if (setup.pageSize % slotSize) throw new ParamError('pageSize', `A page must be whole slots of ${slotSize} bytes.`);
  const { rowSize = slotSize } = setup;
  if (packsRows && (rowSize % slotSize || setup.pageSize % rowSize)) {
    throw new ParamError('rowSize', `A row must be whole slots of ${slotSize} bytes, and a page whole rows.`);
  }
  const most = Math.min(FULL_BANK, (setup.pageSize - headerSize) / slotSize);
  if (setup.addressesPerBank > most) {
    throw new ParamError('addressesPerBank', `A bank of these pages holds at most ${count(most, 'key')}.`);
  }
  return setup;
}
