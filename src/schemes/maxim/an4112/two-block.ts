// The note's Scheme 1: bare data in whichever of two blocks is not blank.
import { equalBytes, padBytes } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import type { Flash } from '../../../flash/flash';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { unspecified } from '../../mechanisms/driving';
import { bytesField } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { ONLY_KEY } from '../../mechanisms/keys';
import type { Driver, Values } from '../../scheme';
import type { Page, Store, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import { WORD } from './format';

export interface TwoBlockSetup {
  pageSize: number;
  dataSize: number;
  blankTest: 'block' | 'first-word';
}

const BLOCKS = [0, 1];

function blocksInUse(image: Image, { pageSize, blankTest }: TwoBlockSetup): number[] {
  return BLOCKS.filter((block) => !image.isErased(block * pageSize, blankTest === 'block' ? pageSize : WORD));
}

export class TwoBlockDriver implements Driver {
  constructor(
    private readonly flash: Flash,
    private readonly setup: TwoBlockSetup,
  ) {}

  boot(): string {
    const block = this.blockInUse();
    return block === undefined ? 'finds no data' : `reads block ${block}`;
  }

  readAll(): Values {
    const { pageSize, dataSize } = this.setup;
    const used = blocksInUse(this.flash, this.setup);
    return new Map(used.length === 1 ? [[ONLY_KEY, this.flash.view(used[0] * pageSize, dataSize)]] : []);
  }

  write(_key: string, value: Uint8Array): void {
    const { flash, setup } = this;
    const old = this.blockInUse();
    const block = old === 0 ? 1 : 0;
    const data = padBytes(value, setup.dataSize);
    for (let at = 0; at < value.length; at += WORD) {
      const offset = block * setup.pageSize + at;
      // The flash refuses a used word, and this driver carries on.
      if (!flash.isErased(offset, WORD)) continue;
      flash.program(offset, data.subarray(at, at + WORD), `Write the data into block ${block}.`);
    }
    if (old !== undefined) this.erase(old, `block ${block} has the new data`);
  }

  remove(): void {
    for (const block of BLOCKS) this.erase(block, 'the store is being cleared');
  }

  private blockInUse(): number | undefined {
    const used = blocksInUse(this.flash, this.setup);
    if (used.length > 1) throw unspecified('both blocks are in use');
    return used.at(0);
  }

  private erase(block: number, why: string): void {
    this.flash.erase(block * this.setup.pageSize, this.setup.pageSize, `Erase block ${block}: ${why}.`);
  }
}

export function decodeTwoBlock(image: Image, setup: TwoBlockSetup): Store {
  const { pageSize, dataSize } = setup;
  const used = blocksInUse(image, setup);
  const rivals = used.length > 1 && !equalBytes(image.view(0, dataSize), image.view(pageSize, dataSize));
  const pages = BLOCKS.map((block): Page => {
    const offset = block * pageSize;
    const page = { name: `Block ${block}`, offset, length: pageSize, fields: [] };
    if (!used.includes(block)) return { ...page, status: 'blank', role: 'spare', used: 0, records: [] };
    const record: StoreRecord = {
      offset,
      length: dataSize,
      // Nothing says which of two is the value, so neither is claimed to be.
      status: rivals ? 'incomplete' : 'current',
      key: ONLY_KEY,
      value: image.view(offset, dataSize),
      fields: () => [bytesField(image, 'data', 'value', offset, dataSize)],
    };
    return { ...page, status: 'in use', role: used.length > 1 ? 'damaged' : 'live', used: dataSize, records: [record] };
  });
  return { pages, history: newestWins(pages.flatMap((page) => page.records)), findings: diagnose(image, pages) };
}

function diagnose(image: Image, pages: Page[]): Finding[] {
  const findings: Finding[] = [];
  const written = pages.map(({ offset, length }) => image.usedLength(offset, length));
  const [first, second] = pages;
  if (first.used && second.used) {
    const message = `Block 0 is written for ${count(written[0], 'byte')}, and block 1 for ${written[1]}.`;
    findings.push(FINDINGS.report('both-in-use', message, second));
  } else if (first.used - written[0] >= WORD) {
    // Only a save to a blank store, which goes to block 0, can be cut and leave one block in use.
    const message = `The data in block 0 is erased from ${image.at(written[0])} on.`;
    findings.push(FINDINGS.report('erased-tail', message, { offset: written[0], length: first.used - written[0] }));
  }
  pages.forEach(({ name, offset, used }, block) => {
    if (written[block] <= used) return;
    const message = `${name} has used bytes as far as ${image.at(offset + written[block] - 1)}.`;
    findings.push(FINDINGS.report('stray-bytes', message, { offset: offset + used, length: written[block] - used }));
  });
  return findings;
}
