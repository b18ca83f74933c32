// A record's bytes: where its fields lie, whether it is sound, and how one is made.
import { concatBytes, roundUp, uintBytes } from '../../dump/bytes';
import { Image, type Span } from '../../flash/image';
import type { ValueSize } from '../scheme';
import { makeChecksum, type Checksum } from './checksum';
import type { Description, FieldSpec } from './language/description';
import { erasedNumber, nextSequence, place, type Placed } from './placed';

/** A slot that is in use. */
export interface Slot extends Span {
  key: number;
  valueLength: number;
  sequence: number;
  /** The first field that is not as it must be. If that is the length, `valueLength` is 0. */
  fault?: Placed;
  obsolete: boolean;
}

const COVERED = ['key', 'length', 'sequence', 'value'];

export class RecordFormat {
  readonly fields: Placed[];
  readonly value: Placed;
  readonly key?: Placed;
  readonly lengthField?: Placed;
  readonly sequence?: Placed;
  readonly checksum?: Placed;
  readonly obsolete?: Placed;
  /** The commit mark and the constants. */
  readonly marks: Placed[];
  /** The fields that are programmed together, in the order of programming. */
  readonly groups: Placed[][];
  readonly isVariable: boolean;
  readonly valueSize: Required<ValueSize>;
  /** The key that erased flash reads as, unless a mark tells such a record from an unfinished one. */
  readonly noKey?: number;
  readonly align: number;
  private readonly erased: number;
  private readonly fixedLength: number;
  /** What the length field counts besides the value. */
  readonly overhead: number;
  private readonly hasTombstones: boolean;
  private readonly freeFields: Placed[];
  private readonly covered: Placed[];
  private readonly compute?: Checksum;

  constructor(description: Description) {
    const { read, write, erased, endian, programSize, align = programSize } = description;
    const fields = place(description, 'record');
    const ofKind = (...kinds: FieldSpec['field'][]): Placed[] => fields.filter(({ field }) => kinds.includes(field));
    const named = (names: string[]): Placed[] => names.flatMap((name) => fields.filter((one) => one.name === name));
    [this.fields, this.align, this.erased] = [fields, align, erased];
    [this.value] = ofKind('value');
    [this.key, this.lengthField, this.sequence, this.checksum, this.obsolete] = (
      ['key', 'length', 'sequence', 'checksum', 'obsolete'] as const
    ).map((kind) => ofKind(kind).at(0));
    this.marks = ofKind('commit', 'constant');
    this.isVariable = this.value.size === undefined;
    this.hasTombstones = write.delete === 'zero-length';
    this.fixedLength = fields.reduce((sum, field) => sum + field.length, 0);
    this.overhead = this.lengthField?.counts === 'record' ? this.fixedLength - this.value.length : 0;
    this.valueSize = this.sizes();

    const findable = this.isVariable ? fields.slice(0, fields.indexOf(this.value)) : fields;
    this.freeFields = read.freeIfErased ? named(read.freeIfErased) : findable;
    const isMarked = this.marks.length > 0 && this.freeFields.some((field) => field !== this.key);
    this.noKey = this.key && !isMarked ? erasedNumber(this.key, erased) : undefined;
    const covers = this.checksum?.covers;
    this.covered = covers ? named(covers) : fields.filter(({ field }) => COVERED.includes(field));
    this.compute = this.checksum && makeChecksum(this.checksum, endian);

    const usual = [ofKind('key', 'length', 'value', 'sequence', 'checksum', 'constant'), ofKind('commit')];
    const [first, ...later] = write.order?.map((group) => named([group].flat())) ?? usual;
    const unlisted = ofKind('padding').filter((one) => one.bytes && ![first, ...later].flat().includes(one));
    this.groups = [[...first, ...unlisted], ...later].filter((group) => group.length);
  }

  /** From the record's start. A value of variable size is without its filling. */
  spanOf(field: Placed, valueLength: number): Span {
    if (!this.isVariable || field.offset < this.value.offset) return field;
    if (field === this.value) return { offset: field.offset, length: valueLength };
    return { offset: field.offset + this.roomFor(valueLength), length: field.length };
  }

  /** The same, but a value is with its filling. */
  programmedSpan(field: Placed, valueLength: number): Span {
    return this.spanOf(field, field === this.value ? this.roomFor(valueLength) : valueLength);
  }

  /** Up to the start of the next record. */
  lengthFor(valueLength: number): number {
    return roundUp(this.fixedLength + this.roomFor(valueLength), this.align);
  }

  isFree(image: Image, offset: number): boolean {
    for (const field of this.freeFields) if (!image.isErased(offset + field.offset, field.length)) return false;
    return true;
  }

  number(image: Image, offset: number, field: Placed, valueLength: number): number {
    return image.uint(offset + this.spanOf(field, valueLength).offset, field.length, field.endian);
  }

  valueOf(image: Image, { offset, valueLength }: Slot): Uint8Array {
    return image.view(offset + this.value.offset, valueLength);
  }

  /** The shortest record must fit between `offset` and `limit`. */
  read(image: Image, offset: number, limit: number): Slot {
    const stated = this.statedLength(image, offset, limit);
    const valueLength = stated ?? 0;
    const { key, sequence, obsolete } = this;
    const slot: Slot = {
      offset,
      length: this.lengthFor(valueLength),
      key: key ? this.number(image, offset, key, valueLength) : 0,
      valueLength,
      sequence: sequence ? this.number(image, offset, sequence, valueLength) : 0,
      obsolete: !!obsolete && !image.isErased(offset + this.spanOf(obsolete, valueLength).offset, obsolete.length),
      fault: undefined,
    };
    slot.fault = stated === undefined ? this.lengthField : this.faultOf(image, slot);
    return slot;
  }

  /** Whether there is no telling where the next record starts. */
  isEndless({ fault }: Slot): boolean {
    return this.isVariable && fault === this.lengthField;
  }

  computedChecksum(image: Image, offset: number, valueLength: number): number {
    const spans = this.covered.map((field) => this.spanOf(field, valueLength));
    const parts = spans.map((span) => image.view(offset + span.offset, span.length));
    return this.compute?.(concatBytes(parts)) ?? 0;
  }

  /** `previous` is the key's record so far. */
  make(key: number, value: Uint8Array, previous?: Slot): { bytes: Uint8Array; valueLength: number } {
    const { lengthField, sequence, checksum, erased } = this;
    const valueLength = lengthField ? value.length : this.value.length;
    const bytes = new Uint8Array(this.lengthFor(valueLength)).fill(erased);
    const put = (field: Placed | undefined, number: number): void =>
      field && bytes.set(uintBytes(number, field.length, field.endian), this.spanOf(field, valueLength).offset);
    for (const field of this.fields) {
      if (field.bytes && field !== this.obsolete) bytes.set(field.bytes, this.spanOf(field, valueLength).offset);
    }
    const { offset, length } = this.programmedSpan(this.value, valueLength);
    bytes.fill(this.value.fill ?? erased, offset, offset + length).set(value, offset);
    put(this.key, key);
    put(lengthField, (valueLength + this.overhead) / this.valueSize.step);
    if (sequence) put(sequence, nextSequence(sequence, previous?.sequence, erased));
    if (checksum) put(checksum, this.computedChecksum(new Image(bytes, 0), 0, valueLength));
    return { bytes, valueLength };
  }

  private roomFor(valueLength: number): number {
    const { offset, align = 1 } = this.value;
    return this.isVariable ? roundUp(offset + valueLength, align) - offset : 0;
  }

  private sizes(): Required<ValueSize> {
    const { size, maxSize = size ?? 0, fill } = this.value;
    if (this.lengthField) {
      const step = this.lengthField.unit ?? 1;
      return { min: step, max: maxSize - (maxSize % step), step, padded: false };
    }
    return { min: fill === undefined ? maxSize : 1, max: maxSize, step: 1, padded: fill !== undefined };
  }

  private statedLength(image: Image, offset: number, limit: number): number | undefined {
    const { min, max, step } = this.valueSize;
    if (!this.lengthField) return max;
    const length = this.number(image, offset, this.lengthField, 0) * step - this.overhead;
    const isLegal = length >= (this.hasTombstones ? 0 : min) && length <= max;
    return isLegal && offset + this.lengthFor(length) <= limit ? length : undefined;
  }

  private faultOf(image: Image, { offset, key, valueLength }: Slot): Placed | undefined {
    if (key === this.noKey) return this.key;
    for (const mark of this.marks) {
      if (mark.bytes && !image.holds(offset + this.spanOf(mark, valueLength).offset, mark.bytes)) return mark;
    }
    const { checksum } = this;
    const stored = checksum && this.number(image, offset, checksum, valueLength);
    return checksum && stored !== this.computedChecksum(image, offset, valueLength) ? checksum : undefined;
  }
}
