import type { Scheme } from '../scheme';
import { an1095 } from './an1095';
import { flashOnly } from './flash-only';

export const microchip: Scheme[] = [an1095, flashOnly];
