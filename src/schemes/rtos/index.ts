import type { Scheme } from '../scheme';
import { espIdfNvs } from './esp-idf-nvs';

export const rtos: Scheme[] = [espIdfNvs];
