import { padBytes, roundUp, uintBytes } from '../../../dump/bytes';
import type { Flash } from '../../../flash/flash';
import { COMPLETE, MARK, type HeaderWord, type Setup } from './format';

/** The driver's flash operations, split and ordered as it does them. */
export class Writer {
  constructor(
    private readonly flash: Flash,
    private readonly setup: Setup,
  ) {}

  record(at: number, id: number, value: Uint8Array, verb: 'Write' | 'Copy'): void {
    const { dataSize, statusSize, idAt, beforeId, dataAt, headSize } = this.setup.format;
    const bytes = new Uint8Array(headSize + this.setup.format.tailSize(value.length)).fill(0xff);
    bytes.set(uintBytes(id, 2, 'big'), idAt);
    if (dataSize === undefined) bytes.set(uintBytes(value.length, 2, 'big'), idAt + 2);
    bytes.set(value.subarray(0, beforeId), statusSize);
    bytes.set(value.subarray(beforeId), dataAt);
    this.program(at + idAt, bytes.subarray(idAt, headSize), `${verb} the head of a record of key ${id}.`);
    this.program(at + headSize, bytes.subarray(headSize), `${verb} data of key ${id}.`);
    this.program(at + statusSize, bytes.subarray(statusSize, idAt), `${verb} the first data of key ${id}.`);
    this.status(at, COMPLETE, `Mark the record of key ${id} complete.`);
  }

  status(at: number, word: number, why: string): void {
    this.program(at, padBytes(uintBytes(word, 4, 'big'), this.setup.format.statusSize), why);
  }

  mark(page: number, word: 'active' | 'copyDone', why: string): void {
    this.word(page, word, MARK, `Mark page ${page} ${word.toLowerCase()}: ${why}.`);
  }

  eraseCount(page: number, eraseCount: number, why: string): void {
    this.word(
      page,
      'eraseCount',
      eraseCount >>> 0,
      `Set the erase count of page ${page} to ${eraseCount >>> 0}: ${why}.`,
    );
  }

  erase(page: number, why: string): void {
    const { offset, length } = this.setup.pages[page];
    this.flash.erase(offset, length, `Erase page ${page}: ${why}.`);
  }

  private word(page: number, word: HeaderWord, value: number, why: string): void {
    this.flash.program(this.setup.format.wordAt(this.setup.pages[page], word), uintBytes(value, 4, 'big'), why);
  }

  private program(at: number, bytes: Uint8Array, why: string): void {
    const { programSize } = this.setup;
    for (let done = 0; done < bytes.length;) {
      const part = bytes.subarray(done, done + programSize - ((this.flash.base + at + done) % programSize));
      this.flash.program(at + done, part.length % 4 ? padBytes(part, roundUp(part.length, 4)) : part, why);
      done += part.length;
    }
  }
}
