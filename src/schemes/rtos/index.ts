import type { Scheme } from '../scheme';

export const rtos: Scheme[] = [];
