import type { Scheme } from '../scheme';

export const maxim: Scheme[] = [];
