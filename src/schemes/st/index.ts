import type { Scheme } from '../scheme';
import { an2594 } from './an2594';
import { an3969 } from './an3969';

export const st: Scheme[] = [an2594, an3969];
