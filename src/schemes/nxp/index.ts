import type { Scheme } from '../scheme';
import { an11008 } from './an11008';
import { an2346 } from './an2346';
import { an4868 } from './an4868';
import { s08lg32 } from './s08lg32';
import { s12p } from './s12p';

export const nxp: Scheme[] = [an11008, an2346, an4868, s08lg32, s12p];
