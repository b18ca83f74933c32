import type { Scheme } from '../scheme';

export const microchip: Scheme[] = [];
