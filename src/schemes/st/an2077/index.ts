import { knownLoss, tooFewPages } from '../../mechanisms/cautions';
import { singleKey } from '../../mechanisms/keys';
import { equalPages } from '../../params';
import { defineScheme, type Caution } from '../../scheme';
import { assumptions } from './assumptions';
import { decode } from './decode';
import { ConceptDriver, ExampleDriver } from './driver';
import { FINDINGS } from './findings';
import type { Setup } from './format';
import { params, resolve } from './params';
import { probe } from './probe';

export const an2077 = defineScheme({
  id: 'st-an2077',
  title: 'ST AN2077',
  description: 'STR71x: one value in two sectors, with status bits that say which copy counts',
  evidence: 'note',
  findings: FINDINGS,
  variants: { concept: { variant: 'concept' } },
  params,
  configure(given) {
    const setup = resolve(given);
    return {
      params: { ...setup },
      ...equalPages(setup.pageSize, 2),
      physics: { erased: [0xff], programSize: setup.markSize, rewrite: 'clear-bits' },
      endian: setup.endian,
      keys: singleKey(setup.setSize),
      assumptions: assumptions(setup),
      cautions: cautions(setup),
      decode: (image) => decode(image, setup),
      driver: (flash) => new (setup.variant === 'example' ? ExampleDriver : ConceptDriver)(flash, setup),
    };
  },
  probe,
});

function cautions({ variant, initAtBoot, maxCount1, maxCount2 }: Setup): Caution[] {
  const found: Caution[] = [];
  if (initAtBoot) {
    const message = 'EEPROM_Init erases both sectors, so calling it at every start loses the value every time.';
    found.push(knownLoss('error', 'initAtBoot', message));
  }
  if (variant === 'example' && Math.min(maxCount1, maxCount2) < 2) {
    const message = 'A transfer puts two data sets in the other sector, so each sector needs at least two.';
    found.push(tooFewPages('error', maxCount1 < 2 ? 'maxCount1' : 'maxCount2', message));
  }
  return found;
}
