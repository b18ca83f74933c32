import type { Scheme } from '../scheme';
import { an2077 } from './an2077';
import { an2594 } from './an2594';
import { an3969 } from './an3969';
import { an4894 } from './an4894';
import { an5991 } from './an5991';

export const st: Scheme[] = [an2594, an3969, an4894, an5991, an2077];
