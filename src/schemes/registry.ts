import { custom } from './custom';
import { maxim } from './maxim';
import { microchip } from './microchip';
import { nxp } from './nxp';
import { rtos } from './rtos';
import type { Scheme } from './scheme';
import { st } from './st';
import { ti } from './ti';

/** The built-in schemes. */
export const SCHEMES: readonly Scheme[] = [...st, ...ti, ...microchip, ...nxp, ...maxim, ...rtos];

/** Those that a layout may name: also the user's own, which means nothing until the layout describes it. */
export const LAYOUT_SCHEMES: readonly Scheme[] = [...SCHEMES, custom];

export function findScheme(id: string): Scheme | undefined {
  return LAYOUT_SCHEMES.find((scheme) => scheme.id === id);
}
