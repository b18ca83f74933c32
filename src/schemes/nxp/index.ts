import type { Scheme } from '../scheme';
import { an11008 } from './an11008';
import { an2346 } from './an2346';
import { an4868 } from './an4868';

export const nxp: Scheme[] = [an11008, an2346, an4868];
