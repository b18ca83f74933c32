// AN2594 and AN3969 are one driver on two kinds of flash.
import * as z from 'zod';
import { count, hex, listOf } from '../../../dump/words';
import type { Physics } from '../../../flash/flash';
import type { FindingCatalog } from '../../findings';
import { knownLoss, tooFewPages } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages, integer, ParamError } from '../../params';
import type { Assumption, Caution, KeyRules, Model } from '../../scheme';
import { decode } from './decode';
import { diagnose } from './diagnose';
import { An2594Driver } from './driver';
import type { FindingName } from './findings';
import type { Setup } from './format';

export interface Family {
  findings: FindingCatalog<FindingName>;
  /** The first Cube package whose boot erases page 1. */
  fixedIn: string;
}

export function keysParam(): z.ZodType<number[] | undefined> {
  return z
    .array(integer())
    .optional()
    .describe(
      'The firmware’s key table (VirtAddVarTab), in its order. Default: 0x5555, 0x6666 and 0x7777, as in ST’s example, then any other key that is stored.',
    );
}

export function modelWith(
  { findings, fixedIn }: Family,
  setup: Setup,
  rule: Pick<Physics, 'rewrite' | 'refusal'>,
): Omit<Model, 'params'> & { assumptions: Assumption[] } {
  const { pages, pageSize, slots, keys = [] } = setup;
  const tooWide = keys.findIndex((key) => key > slots.noKey);
  if (tooWide >= 0) throw new ParamError(['keys', tooWide], `A key has ${8 * slots.width} bits.`);
  const example = listOf(slots.exampleKeys.map((key) => hex(key)));
  const text = `The key table is not given, and ${example} are only ST’s example. A transfer is taken to copy those first, and then every other stored key.`;
  return {
    ...equalPages(pageSize, pages.length, pages[1]),
    physics: { erased: [0xff], programSize: 2, ...rule },
    endian: 'little',
    keys: keyRules(setup),
    assumptions: setup.keys ? [] : [{ param: 'keys', text }],
    cautions: cautions(setup, fixedIn),
    decode(image) {
      const store = decode(image, setup);
      const seen = diagnose(image, setup, store.pages, store.history);
      return { ...store, findings: Array.from(seen, (one) => findings.report(...one)) };
    },
    driver: (flash) => new An2594Driver(flash, setup),
  };
}

function keyRules({ keys, slots }: Setup): KeyRules {
  const table = new Set(keys);
  const usable = [...table].filter((key) => key !== slots.noKey);
  return {
    ...numberedKeys(0, slots.noKey - 1, slots.width),
    style: 'hex',
    examples: (usable.length ? usable : slots.exampleKeys).map(String),
    whyDropped: (key) =>
      !keys || table.has(Number(key))
        ? undefined
        : `Key ${hex(Number(key), slots.size)} is not in the key table, so the next transfer drops it.`,
  };
}

function cautions({ variant, keys = [], pageSize, slots }: Setup, fixedIn: string): Caution[] {
  const found: Caution[] = [];
  if (variant === 'cube-legacy') {
    const message = `This driver loses every value after one power cut in a transfer to page 0. ${fixedIn} fixes it.`;
    found.push(knownLoss('warning', 'variant', message));
  }
  const room = pageSize / slots.size - 1;
  const sizes = `A page holds ${count(room, 'record')} and the table has ${count(keys.length, 'key')}`;
  if (keys.length > room) {
    const message = `${sizes}, so a transfer fails with PAGE_FULL.`;
    found.push(tooFewPages('error', 'keys', message));
  } else if (2 * keys.length - 1 > room) {
    const message = `${sizes}. After a cut late in a transfer the boot copies them all again, and fails with PAGE_FULL.`;
    found.push(knownLoss('warning', 'keys', message));
  }
  return found;
}
