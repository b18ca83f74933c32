import { equalBytes, uintBytes } from '../../../dump/bytes';
import { count } from '../../../dump/words';
import { DriverError, type Flash } from '../../../flash/flash';
import type { Driver, Values } from '../../scheme';
import { dropper, type Drop } from './bitmap';
import { boot } from './boot';
import {
  dataOf,
  hasData,
  isNamespace,
  ITEM,
  MAX_DATA,
  NAMESPACES,
  NO_CHUNK,
  spanOf,
  TYPE,
  TYPE_CODES,
  TYPE_NAMES,
  UPPER_CHUNKS,
  type Identity,
  type Item,
} from './item';
import { noSpace, type Log } from './log';
import { findItem, findValue } from './lookup';
import { prefixOf, splitKey } from './names';
import { SLOT_SIZE } from './page';

const LAST_NAMESPACE = 254;
/** A blob that has to be split does not start in less room than this. */
const SMALLEST_FIRST_CHUNK = MAX_DATA / 10;

export class EspIdfNvsDriver implements Driver {
  readonly calls = { clear: (): void => this.clear() };
  private mounted?: Log;
  private readonly drop: Drop;

  constructor(
    private readonly flash: Flash,
    private readonly zeroesAtBoot: boolean,
  ) {
    this.drop = dropper(flash, false);
  }

  boot(): string {
    this.mounted = undefined;
    const { log, account } = boot(this.flash, this.zeroesAtBoot);
    this.mounted = log;
    return account;
  }

  readAll(): Values {
    const values: Values = new Map();
    const live = this.mounted?.live;
    for (const name of live?.keysOf(NAMESPACES).keys() ?? []) {
      const namespace = this.findNamespace(name);
      if (namespace === undefined) continue;
      const prefix = prefixOf(name);
      live?.keysOf(namespace).forEach((siblings, key) => {
        const item = findValue(siblings);
        const value = item && live.valueOf(item);
        if (value) values.set(prefix + key, value);
      });
    }
    return values;
  }

  readOne(fullKey: string): Uint8Array | undefined {
    const [name, key] = splitKey(fullKey);
    const namespace = this.mounted && this.findNamespace(name);
    const item = namespace === undefined ? undefined : findValue(this.log.live.keysOf(namespace).get(key) ?? []);
    return item && this.log.live.valueOf(item);
  }

  write(fullKey: string, value: Uint8Array, typeName?: string): void {
    const [name, key] = splitKey(fullKey);
    const identity = { namespace: this.findNamespace(name) ?? this.addNamespace(name), key, chunk: NO_CHUNK };
    const siblings = this.log.live.siblings(identity);
    const stored = findItem(siblings, NO_CHUNK);
    const type = typeFor(value, typeName ?? (stored && TYPE_NAMES.get(stored.type)) ?? 'blob', fullKey);
    const old = findItem(siblings, NO_CHUNK, type) ?? stored;
    if (old?.type === type && this.isUnchanged(old, value)) return;
    if (type === TYPE.index) this.appendBlob(identity, value, old);
    else this.appendWhole(identity, type, value);
    if (old) this.dropValue(old, 'the new value replaces it');
  }

  remove(fullKey: string): void {
    const [name, key] = splitKey(fullKey);
    const namespace = this.findNamespace(name);
    const item = namespace === undefined ? undefined : findValue(this.log.live.siblings({ namespace, key }));
    if (!item) throw new DriverError('ESP_ERR_NVS_NOT_FOUND', `There is no key ${fullKey} to delete.`);
    this.dropValue(item, 'the key is deleted');
  }

  /** nvs_flash_erase, and the nvs_flash_init that has to follow it. */
  private clear(): void {
    this.flash.erase(0, this.flash.bytes.length, 'Erase the partition.');
    this.boot();
  }

  private get log(): Log {
    if (this.mounted) return this.mounted;
    throw new DriverError('ESP_ERR_NVS_NOT_INITIALIZED', 'The partition failed to initialise.');
  }

  private findNamespace(key: string): number | undefined {
    const item = this.log.live.siblings({ namespace: NAMESPACES, key }).find(isNamespace);
    return item && this.flash.u8(item.offset + ITEM.payload);
  }

  private addNamespace(key: string): number {
    const named = [...this.log.live.keysOf(NAMESPACES).values()].flat().filter(isNamespace);
    const taken = new Set(named.map(({ offset }) => this.flash.u8(offset + ITEM.payload)));
    let namespace = 1;
    while (taken.has(namespace)) namespace++;
    if (namespace > LAST_NAMESPACE) throw noSpace(`A partition holds at most ${LAST_NAMESPACE} namespaces.`);
    this.appendWhole({ namespace: NAMESPACES, key, chunk: NO_CHUNK }, TYPE.u8, Uint8Array.of(namespace));
    return namespace;
  }

  /** The driver compares every chunk with the start of the new value, so a blob in several chunks seldom passes. */
  private isUnchanged(old: Item, value: Uint8Array): boolean {
    const parts = old.type === TYPE.index ? this.log.live.chunksOf(old) : [old];
    const matches = (part?: Item): boolean =>
      part !== undefined && equalBytes(dataOf(this.flash, part), value.subarray(0, part.size));
    return old.size === value.length && parts.every(matches);
  }

  private appendWhole(identity: Identity, type: number, value: Uint8Array): void {
    const span = spanOf(type, value.length);
    if (this.log.room < span) this.log.turn();
    if (this.log.room < span) throw noSpace(`No page has ${count(span, 'slot')} free for ${identity.key}.`);
    this.log.append(identity, type, value);
  }

  private appendBlob(identity: Identity, value: Uint8Array, old?: Item): void {
    const { log } = this;
    const first = old?.type === TYPE.index && this.flash.u8(old.offset + ITEM.firstChunk) === 0 ? UPPER_CHUNKS : 0;
    const dataRoom = (): number => Math.max(log.room - 1, 0) * SLOT_SIZE;
    const tooLarge = (): DriverError => noSpace(`The pages have no room for the blob ${identity.key}.`);
    for (let room = dataRoom(); room < SMALLEST_FIRST_CHUNK && (room < value.length || !room); room = dataRoom()) {
      log.turn();
      if (dataRoom() === room) throw tooLarge();
    }
    let chunk = first;
    let rest = value;
    do {
      const room = dataRoom();
      if (!room || chunk === (first ? NO_CHUNK : UPPER_CHUNKS)) throw tooLarge();
      const part = rest.subarray(0, room);
      rest = rest.subarray(room);
      log.append({ ...identity, chunk: chunk++ }, TYPE.chunk, part);
      if (rest.length || room - part.length < SLOT_SIZE) log.turn();
    } while (rest.length);
    log.append(identity, TYPE.index, Uint8Array.of(...uintBytes(value.length, 4), chunk - first, first));
  }

  private dropValue(item: Item, why: string): void {
    const chunks = item.type === TYPE.index ? this.log.live.chunksOf(item) : [];
    for (const part of [item, ...chunks]) if (part) this.log.drop(part, this.drop, why);
  }
}

/** In C the choice of setter fixes the type and the size; a list of writes has to be checked for them. */
function typeFor(value: Uint8Array, name: string, key: string): number {
  const refusal = (reason: string): DriverError => new DriverError('ESP_ERR_INVALID_ARG', reason);
  const type = TYPE_CODES.get(name);
  if (type === undefined) throw refusal(`The driver has no type ${name}.`);
  if (type === TYPE.string && (value.length > MAX_DATA || value.at(-1) !== 0)) {
    throw refusal(`${key} is a string, so its value has at most ${MAX_DATA} bytes and ends in 00.`);
  }
  if (!hasData(type) && type !== TYPE.index && value.length !== (type & 0x0f)) {
    throw refusal(`${key} has the type ${name}, so its value has ${count(type & 0x0f, 'byte')}, not ${value.length}.`);
  }
  return type;
}
