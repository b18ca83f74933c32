// The parts that a layout can name. docs/parts.md says where the figures come from.
import type { Part, SectorRun } from './part';

const K = 1024;
const units = (count: number, size: number): SectorRun[] => [{ size, count }];

const PLAIN = { base: 0, erased: [0xff], cycles: 10_000 };
const STM32 = { ...PLAIN, base: 0x08000000 };
const F0 = { ...STM32, programSize: 2, rewrite: 'zeros-only', unconfirmed: ['rewrite'] } as const;
const F1 = { ...F0, unconfirmed: ['rewrite', 'cycles'] } as const;
const F4 = { ...F1, programSize: 1, rewrite: 'clear-bits' } as const;
const STM32_ECC = { ...STM32, programSize: 8, rewrite: 'zeros-only' } as const;
const G0 = { ...STM32_ECC, unconfirmed: ['rewrite'] } as const;

const f4Bank = (large: number): SectorRun[] => [...units(4, 16 * K), ...units(1, 64 * K), ...units(large, 128 * K)];

/** The second bank starts at the same address whatever the size, which leaves a gap in the smaller parts. */
function g474(name: string, size: number): Part {
  const bank = { size: 2 * K, count: size / (4 * K) };
  const bank2 = 0x08040000;
  return { ...STM32_ECC, name, sectors: [bank, { ...bank, base: bank2 }], bank2, singleBank: units(bank.count, 4 * K) };
}

const MSPM0 = { ...PLAIN, programSize: 8, rewrite: 'clear-bits', unconfirmed: ['rewrite'] } as const;
const TM4C = { ...PLAIN, programSize: 4, rewrite: 'clear-bits', cycles: 100_000, eeprom: true } as const;
const LPC = { ...PLAIN, programSize: 16, rewrite: 'never', skipsBlankUnits: true } as const;
const NRF52 = { ...PLAIN, programSize: 4, rewrite: 'clear-bits' } as const;
const PIC = { ...PLAIN, erased: [0xff, 0xff, 0xff, 0], bytesPerAddress: 2, configPage: true };

export const PARTS: readonly Part[] = [
  { ...F0, name: 'STM32F030C8', sectors: units(64, K), cycles: 1000 },
  { ...F0, name: 'STM32F072RB', sectors: units(64, 2 * K) },
  { ...F1, name: 'STM32F103C8', sectors: units(64, K) },
  { ...F1, name: 'STM32F103RE', sectors: units(256, 2 * K) },
  { ...F4, name: 'STM32F401CC', sectors: f4Bank(1) },
  { ...F4, name: 'STM32F411CE', sectors: f4Bank(3) },
  { ...F4, name: 'STM32F407VG', sectors: f4Bank(7) },
  { ...F4, name: 'STM32F429ZI', sectors: [...f4Bank(7), ...f4Bank(7)], bank2: 0x08100000 },
  { ...G0, name: 'STM32G030C8', sectors: units(32, 2 * K), cycles: 1000 },
  { ...G0, name: 'STM32G071RB', sectors: units(64, 2 * K) },
  { ...G0, name: 'STM32G0B1RE', sectors: units(256, 2 * K), bank2: 0x08040000 },
  { ...STM32_ECC, name: 'STM32G431KB', sectors: units(64, 2 * K) },
  g474('STM32G474RB', 128 * K),
  g474('STM32G474RC', 256 * K),
  g474('STM32G474RE', 512 * K),
  {
    ...STM32,
    name: 'STM32L073RZ',
    sectors: units(1536, 128),
    programSize: 4,
    erased: [0],
    rewrite: 'never',
    eeprom: true,
    unconfirmed: ['rewrite'],
  },
  { ...STM32_ECC, name: 'STM32L432KC', sectors: units(128, 2 * K) },
  { ...STM32_ECC, name: 'STM32L476RG', sectors: units(512, 2 * K), bank2: 0x08080000 },
  { ...G0, name: 'STM32WB55RG', sectors: units(256, 4 * K), radioStack: true },
  {
    ...STM32_ECC,
    name: 'STM32U575ZI',
    sectors: units(256, 8 * K),
    programSize: 16,
    bank2: 0x08100000,
    alias: 0x0c000000,
    hardWearing: { cycles: 100_000, sectors: 32 },
  },
  {
    ...MSPM0,
    name: 'MSPM0G3507',
    sectors: units(128, K),
    alias: 0x00400000,
    partialWrites: 'This works only if the driver handles the ECC byte apart from the data.',
  },
  {
    ...MSPM0,
    name: 'MSPM0L1306',
    sectors: units(64, K),
    partialWrites: 'The part allows this, for a limited number of writes to each line.',
  },
  { ...TM4C, name: 'TM4C123GH6PM', sectors: units(256, K), unconfirmed: ['programSize', 'rewrite', 'cycles'] },
  { ...TM4C, name: 'TM4C1294NCPDT', sectors: units(64, 16 * K), unconfirmed: ['programSize'] },
  {
    ...LPC,
    name: 'LPC1114FN28/102',
    codes: /^LPC1114FN28/,
    sectors: units(8, 4 * K),
    writeLimit: { bytes: 256, writes: 16 },
    unconfirmed: ['erased', 'cycles', 'writeLimit'],
  },
  { ...LPC, name: 'LPC1768', sectors: [...units(16, 4 * K), ...units(14, 32 * K)], unconfirmed: ['erased', 'cycles'] },
  {
    ...NRF52,
    name: 'nRF52832',
    codes: /^NRF52832($|..AA)/,
    sectors: units(128, 4 * K),
    writeLimit: { bytes: 512, writes: 181 },
  },
  {
    ...NRF52,
    name: 'nRF52840',
    sectors: units(256, 4 * K),
    writeLimit: { bytes: 4, writes: 2 },
    unconfirmed: ['writeLimit', 'cycles'],
  },
  {
    ...PLAIN,
    name: 'ESP32',
    sectors: units(1024, 4 * K),
    programSize: 1,
    rewrite: 'clear-bits',
    cycles: 100_000,
    unconfirmed: ['size', 'programSize'],
  },
  {
    ...PLAIN,
    name: 'ATSAMD21G18A',
    codes: /^(AT)?SAMD21G18/,
    sectors: units(1024, 256),
    programSize: 64,
    rewrite: 'clear-bits',
    writeLimit: { bytes: 256, writes: 8 },
    cycles: 25_000,
    uploadErases: 'The Arduino bootloader for this part clears the whole application area at each upload.',
    unconfirmed: ['cycles'],
  },
  {
    ...PIC,
    name: 'PIC24FJ64GA002',
    sectors: units(43, 2 * K),
    programSize: 4,
    rewrite: 'clear-bits',
    unconfirmed: ['sectors', 'programSize', 'erased', 'rewrite', 'cycles'],
  },
  {
    ...PIC,
    name: 'dsPIC33EP256MC502',
    sectors: units(86, 4 * K),
    programSize: 8,
    rewrite: 'clear-bits',
    unconfirmed: ['programSize', 'erased', 'rewrite', 'cycles'],
  },
  {
    ...PIC,
    name: 'dsPIC33CK256MP508',
    sectors: units(88, 4 * K),
    programSize: 8,
    unconfirmed: ['size', 'erased', 'configPage'],
  },
];

const plain = (code: string): string => code.toUpperCase().replace(/[^A-Z\d]/g, '');

/** Takes an order code as people write it, such as `stm32f103c8t6`. */
export function findPart(code: string): Part | undefined {
  const typed = plain(code);
  return PARTS.find(({ name, codes }) => codes?.test(typed) ?? typed.startsWith(plain(name)));
}
