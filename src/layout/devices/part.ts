import type { Rewrite } from '../../flash/flash';

/** A run of equal erase units. Without a `base` it follows the run before it. */
export interface SectorRun {
  size: number;
  count: number;
  base?: number;
}

export type Figure = 'size' | 'sectors' | 'programSize' | 'erased' | 'rewrite' | 'writeLimit' | 'cycles' | 'configPage';

/** The flash of one part. Addresses and sizes are bytes as a dump holds them; what is not known is absent. */
export interface Part {
  name: string;
  /** Matches the start of an order code in capitals without punctuation, where the name itself would not do. */
  codes?: RegExp;
  base: number;
  sectors: SectorRun[];
  /** The smallest unit that can be programmed. */
  programSize?: number;
  erased?: readonly number[];
  rewrite?: Rewrite;
  /** Rated erases of one unit. */
  cycles?: number;
  /** Figures that are commonly quoted but that no source confirmed. They never raise an error. */
  unconfirmed?: readonly Figure[];
  /** Where the second bank starts. */
  bank2?: number;
  /** The erase units when the option bytes choose one bank. */
  singleBank?: SectorRun[];
  /** A second address at which the flash appears. */
  alias?: number;
  /** How often a block may be programmed between two erases. */
  writeLimit?: { bytes: number; writes: number };
  /** A higher rating that holds for so many erase units. */
  hardWearing?: { cycles: number; sectors: number };
  /** On what terms less than a unit can be programmed, as a sentence. */
  partialWrites?: string;
  /** A unit that is sent as erased bytes stays free for a later write. */
  skipsBlankUnits?: boolean;
  /** The last erase unit holds the configuration words. */
  configPage?: boolean;
  /** A radio stack takes the top of the flash. */
  radioStack?: boolean;
  /** What the usual upload erases beyond the firmware file, as a sentence. */
  uploadErases?: string;
  /** It also has a true EEPROM, with addresses of its own. */
  eeprom?: boolean;
  /** Dump bytes in one program address. */
  bytesPerAddress?: number;
}
