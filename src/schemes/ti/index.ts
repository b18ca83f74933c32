import type { Scheme } from '../scheme';

export const ti: Scheme[] = [];
