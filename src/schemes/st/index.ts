import type { Scheme } from '../scheme';
import { an2594 } from './an2594';

export const st: Scheme[] = [an2594];
