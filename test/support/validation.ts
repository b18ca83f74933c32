// Validates a layout from its text, with files held in memory.
import fs from 'node:fs';
import { Simulations } from '../../src/analysis/validate/simulations';
import { checkDrivers, checkLayout } from '../../src/analysis/validate/validate';
import { InputError } from '../../src/dump/problem';
import { fixture } from './cli';

export type Files = Record<string, string | Uint8Array>;

export const layoutFixture = (name: string) => new Uint8Array(fs.readFileSync(fixture(`layouts/${name}`)));

export function hostWith(files: Files = {}) {
  return {
    async readFile(name: string) {
      const content = files[name];
      if (content === undefined) throw new InputError('There is no such file.');
      return typeof content === 'string' ? new TextEncoder().encode(content) : content;
    },
  };
}

const simulations = new Simulations();

export async function validated(layout: string | object, files?: Files) {
  const text = typeof layout === 'string' ? layout : JSON.stringify(layout, null, 1);
  const validation = await checkLayout(text, hostWith(files));
  await checkDrivers(validation, simulations);
  const { findings } = validation;
  return {
    validation,
    text,
    /** Errors and warnings, as in `error region.misaligned`. */
    faults: findings.filter(({ severity }) => severity !== 'info').map(({ severity, code }) => `${severity} ${code}`),
    find: (code: string) => findings.find((finding) => finding.code === code)!,
  };
}

/** A layout of one region: by default, AN2594 in the last two pages of an STM32F103C8. */
export function layoutOf(region: object = {}, top: object = {}) {
  return {
    device: 'STM32F103C8',
    ...top,
    regions: [{ name: 'settings', scheme: 'st-an2594', base: 0x0800f800, ...region }],
  };
}
