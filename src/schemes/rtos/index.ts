import type { Scheme } from '../scheme';
import { espIdfNvs } from './esp-idf-nvs';
import { zephyrNvs } from './zephyr-nvs';

export const rtos: Scheme[] = [espIdfNvs, zephyrNvs];
