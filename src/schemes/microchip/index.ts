import type { Scheme } from '../scheme';
import { an1095 } from './an1095';

export const microchip: Scheme[] = [an1095];
