import type { Scheme } from '../scheme';
import { an3771 } from './an3771';
import { an4112 } from './an4112';

export const maxim: Scheme[] = [an3771, an4112];
