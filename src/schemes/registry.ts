import { maxim } from './maxim';
import { microchip } from './microchip';
import { nxp } from './nxp';
import { rtos } from './rtos';
import type { Scheme } from './scheme';
import { st } from './st';
import { ti } from './ti';

export const SCHEMES: readonly Scheme[] = [...st, ...ti, ...microchip, ...nxp, ...maxim, ...rtos];

export function findScheme(id: string): Scheme | undefined {
  return SCHEMES.find((scheme) => scheme.id === id);
}
