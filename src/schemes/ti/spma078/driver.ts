import { uintBytes } from '../../../dump/bytes';
import { listOf } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import { accountOf, unspecified } from '../../mechanisms/driving';
import type { Driver, Values } from '../../scheme';
import {
  BLANK,
  COUNT_AT,
  CRC_AT,
  DATA_AT,
  DATASET_SIZE,
  highestCounted,
  imagesPerSector,
  newestValid,
  readVersions,
  SECTOR_SIZE,
  sectorFor,
  WORD,
  type Dataset,
  type Setup,
} from './format';

export class FeeDriver implements Driver {
  /** The newest valid image of each dataset that has one. */
  private readonly newest = new Map<Dataset, { offset: number; count: number }>();

  readonly calls = { format: (key?: string): void => this.format(this.dataset(key)) };

  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {}

  boot(): string {
    const { datasets, formats } = this.setup;
    const old: Dataset[] = [];
    const formatted: Dataset[] = [];
    this.newest.clear();
    for (const dataset of datasets) {
      const versions = readVersions(this.flash, dataset, this.setup);
      const valid = newestValid(versions);
      if (valid) this.newest.set(dataset, { offset: valid.offset, count: valid.counts[2] });
      else if (formats === 'invalid' || (formats === 'blank' && !versions.length)) formatted.push(dataset);
      if (valid && valid !== highestCounted(versions)) old.push(dataset);
    }
    for (const dataset of formatted) this.format(dataset);
    this.checkIdle();
    return accountOf(
      old.length > 0 && `falls back on an older image of ${named(old)} (FEE_OLD)`,
      formatted.length > 0 && `has the application format ${named(formatted)}`,
    );
  }

  readAll(): Values {
    if (this.newest.size < this.setup.datasets.length) return new Map();
    return new Map(
      Array.from(this.newest, ([{ key, dataSize }, { offset }]) => [key, this.flash.view(offset + DATA_AT, dataSize)]),
    );
  }

  write(key: string, value: Uint8Array): void {
    this.checkIdle();
    const dataset = this.dataset(key);
    const count = (this.newest.get(dataset)?.count ?? 0) + 1;
    if (count === BLANK) throw unspecified('the count overflows');
    this.store(dataset, count, value);
  }

  private format(dataset: Dataset): void {
    for (let at = dataset.offset; at < dataset.offset + DATASET_SIZE; at += WORD) {
      if (this.flash.u32(at) !== BLANK) this.put(at, BLANK, `Reset a word of dataset ${dataset.key}, to format it.`);
    }
    this.store(dataset, dataset.firstCount, new Uint8Array(dataset.dataSize).fill(0xff));
  }

  private store(dataset: Dataset, count: number, data: Uint8Array): void {
    const { key, stride } = dataset;
    const turn = Math.floor(count / 2);
    const slots = imagesPerSector(stride);
    const offset = dataset.offset + sectorFor(count, this.setup) * SECTOR_SIZE + (turn % slots) * stride;
    // The order alternates each time that a slot is reused, so that one of these two sets off any hidden sector copy.
    for (const which of Math.floor(turn / slots) % 2 ? [1, 0] : [0, 1]) {
      this.put(offset + COUNT_AT[which], count, `Set CycleCount${which + 1} of dataset ${key} to ${count}.`);
    }
    for (let at = 0; at < data.length; at += WORD) {
      const why = `Write data word ${at / WORD} of dataset ${key}.`;
      this.flash.program(offset + DATA_AT + at, data.subarray(at, at + WORD), why);
    }
    this.put(offset + CRC_AT, this.setup.crc(data), `Write the CRC of dataset ${key}.`);
    this.put(offset + COUNT_AT[2], count, `Set CycleCount3 of dataset ${key} to ${count}, which commits the image.`);
    this.newest.set(dataset, { offset, count });
  }

  private put(offset: number, word: number, why: string): void {
    this.flash.program(offset, uintBytes(word, WORD), why);
  }

  private checkIdle(): void {
    const bad = this.setup.datasets.filter((dataset) => !this.newest.has(dataset));
    if (!bad.length) return;
    throw new DriverError('FEE_NOT_OK', `There is no valid image of ${named(bad)}, which blocks every read and write.`);
  }

  private dataset(key: string | undefined): Dataset {
    const dataset = this.setup.datasets.find((one) => one.key === key);
    if (!dataset) throw new DriverError('FEE_NOT_OK', 'The call needs the index of a dataset as its key.');
    return dataset;
  }
}

function named(datasets: Dataset[]): string {
  return `${datasets.length > 1 ? 'datasets' : 'dataset'} ${listOf(datasets.map(({ key }) => key))}`;
}
