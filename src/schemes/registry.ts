import { custom } from './custom';
import { an3771 } from './maxim/an3771';
import { an4112 } from './maxim/an4112';
import { an1095 } from './microchip/an1095';
import { flashOnly } from './microchip/flash-only';
import { an11008 } from './nxp/an11008';
import { an2346 } from './nxp/an2346';
import { an4868 } from './nxp/an4868';
import { s08lg32 } from './nxp/s08lg32';
import { s12p } from './nxp/s12p';
import { espIdfNvs } from './rtos/esp-idf-nvs';
import { zephyrNvs } from './rtos/zephyr-nvs';
import type { Scheme } from './scheme';
import { an2077 } from './st/an2077';
import { an2594 } from './st/an2594';
import { an3969 } from './st/an3969';
import { an4894 } from './st/an4894';
import { an5991 } from './st/an5991';
import { mspm0A } from './ti/mspm0-a';
import { mspm0B } from './ti/mspm0-b';
import { spma078 } from './ti/spma078';
import { stellaris } from './ti/stellaris';

/** The built-in schemes. */
export const SCHEMES: readonly Scheme[] = [
  an2594,
  an3969,
  an4894,
  an5991,
  an2077,
  mspm0A,
  mspm0B,
  stellaris,
  spma078,
  an1095,
  flashOnly,
  an11008,
  an2346,
  an4868,
  s08lg32,
  s12p,
  an3771,
  an4112,
  espIdfNvs,
  zephyrNvs,
];

/** Those that a layout may name: also the user's own, which means nothing until the layout describes it. */
export const LAYOUT_SCHEMES: readonly Scheme[] = [...SCHEMES, custom];

export function findScheme(id: string): Scheme | undefined {
  return LAYOUT_SCHEMES.find((scheme) => scheme.id === id);
}
