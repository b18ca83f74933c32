import type { Scheme } from '../scheme';
import { mspm0A } from './mspm0-a';
import { mspm0B } from './mspm0-b';
import { spma078 } from './spma078';
import { stellaris } from './stellaris';

export const ti: Scheme[] = [mspm0A, mspm0B, stellaris, spma078];
