import type { Scheme } from '../scheme';

export const nxp: Scheme[] = [];
