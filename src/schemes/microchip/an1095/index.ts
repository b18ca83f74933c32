import { knownLoss } from '../../mechanisms/cautions';
import { numberedKeys } from '../../mechanisms/keys';
import { equalPages } from '../../params';
import { defineScheme, type Model } from '../../scheme';
import { decodeBanked } from './banked/decode';
import { BankedDriver } from './banked/driver';
import { FAMILIES, hasPhantoms, type Family } from './banked/family';
import { probeBanked } from './banked/probe';
import { FINDINGS } from './findings';
import { FULL_BANK, params, resolve, type Setup } from './params';
import { decodePic32 } from './pic32/decode';
import { Pic32Driver } from './pic32/driver';
import { probePic32 } from './pic32/probe';

type Variant = Omit<Model, 'params' | 'size' | 'pages' | 'endian'>;

const BLOCKS = 'After one power cut in a pack, this driver refuses every write until the firmware calls PackEE.';
const SHORT_BANKS = `With fewer than ${FULL_BANK} addresses in a bank, a pack destroys every bank but the first.`;
const ALL_ONES = 'This driver takes a stored FFFFFFFF for a free slot, and programs the next write over it.';
const NO_ROOM = 'Once every address is in use, a pack frees no slot and writing stops.';
const HIDES = 'One power cut in any write hides that key for good, and one at a page switch hides every key.';

function banked(family: Family, setup: Setup): Variant {
  const { addressesPerBank, bankCount, pageSize } = setup;
  const miscopies = family.packsRows && bankCount > 1 && addressesPerBank < FULL_BANK;
  const crowded = family.headerSize + addressesPerBank * family.slotSize === pageSize;
  return {
    // The ECC parts are no exception: their driver programs each header twice.
    physics: { erased: family.erased, programSize: family.slotSize, rewrite: 'clear-bits' },
    bytesPerAddress: hasPhantoms(family) ? 2 : undefined,
    keys: {
      ...numberedKeys(0, bankCount * addressesPerBank - 1, family.valueSize),
      whyDropped: (key) =>
        miscopies && Number(key) >= addressesPerBank
          ? `Key ${key} is not in the first bank. ${SHORT_BANKS}`
          : undefined,
    },
    cautions: [
      ...(miscopies ? [knownLoss('error', 'addressesPerBank', SHORT_BANKS)] : []),
      ...(crowded ? [knownLoss('warning', 'addressesPerBank', NO_ROOM)] : []),
      ...(family.packsRows ? [knownLoss('warning', 'variant', BLOCKS)] : []),
      ...(family === FAMILIES.dspic33a ? [knownLoss('warning', 'variant', ALL_ONES)] : []),
    ],
    decode: (image) => decodeBanked(image, family, setup),
    driver: (flash) => new BankedDriver(flash, family, setup),
  };
}

function pic32(setup: Setup): Variant {
  return {
    physics: { erased: [0xff], programSize: 4, rewrite: 'clear-bits' },
    keys: numberedKeys(0, setup.addressesPerBank - 1, 4),
    cautions: [knownLoss('warning', 'variant', HIDES), knownLoss('warning', 'variant', BLOCKS)],
    decode: (image) => decodePic32(image, setup),
    driver: (flash) => new Pic32Driver(flash, setup),
  };
}

export const an1095 = defineScheme({
  id: 'microchip-an1095',
  title: 'Microchip AN1095',
  description: 'PIC18, PIC24, dsPIC33 and PIC32: Data EEPROM Emulation, a log that is packed round a ring of pages',
  evidence: 'driver',
  findings: FINDINGS,
  variants: {
    dspic33c: { variant: 'dspic33c' },
    dspic33a: { variant: 'dspic33a' },
    pic18: { variant: 'pic18' },
    pic32: { variant: 'pic32' },
  },
  params,
  probe: (image) => [...probeBanked(image), ...probePic32(image)],
  configure(given) {
    const setup = resolve(given);
    return {
      params: setup,
      ...equalPages(setup.pageSize, setup.bankCount * setup.pageCount),
      endian: 'little',
      ...(setup.variant === 'pic32' ? pic32(setup) : banked(FAMILIES[setup.variant], setup)),
    };
  },
});
