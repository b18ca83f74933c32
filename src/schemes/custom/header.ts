// A page's header: reading its state, and marking it.
import { equalBytes, uintBytes } from '../../dump/bytes';
import { count, formatBytes, listOf } from '../../dump/words';
import type { Flash } from '../../flash/flash';
import { spansOverlap, type Image } from '../../flash/image';
import { bytesField, field as shownField } from '../mechanisms/fields';
import { ParamError } from '../params';
import type { Field, PageRole } from '../store';
import { catchAllState, entriesOf, WILDCARDS, type Description } from './language/description';
import { compareSequences, nextSequence, patternBytes, place, type Placed } from './placed';
import { unitsOf, type Piece } from './units';

interface State {
  name: string;
  role: PageRole;
  /** For each state field; undefined where anything will do. */
  values: (Uint8Array | undefined)[];
}

export interface PageState {
  name: string;
  role: PageRole;
  /** Absent where the header has none, or cannot be trusted. */
  sequence?: number;
}

export class Header {
  readonly length: number;
  private readonly fields: Placed[];
  private readonly stateFields: Placed[];
  private readonly sequence?: Placed;
  private readonly states: State[] = [];
  private readonly catchAll: PageState;

  constructor(description: Description) {
    this.fields = place(description, 'header');
    this.length = this.fields.reduce((sum, field) => sum + field.length, 0);
    this.stateFields = this.fields.filter(({ field }) => field === 'state');
    this.sequence = this.fields.find(({ field }) => field === 'sequence');
    const name = catchAllState(description);
    this.catchAll = { name, role: description.states[name]?.role ?? 'damaged' };
    for (const one of Object.keys(description.states)) this.addState(one, description);
    if (!this.states.some(({ role }) => role === 'live')) {
      throw new ParamError('states', 'One state with a value needs the role live: the driver reads only such a page.');
    }
  }

  read(image: Image, page: number): PageState {
    const state = this.states.find(({ values }) =>
      values.every((bytes, i) => !bytes || image.holds(page + this.stateFields[i].offset, bytes)),
    );
    if (!state) return this.catchAll;
    const { name, role } = state;
    if (role === 'spare' || role === 'damaged') return { name, role };
    if (this.fields.some((field) => isWrongConstant(image, page, field))) return this.catchAll;
    const { sequence } = this;
    return { name, role, sequence: sequence && image.uint(page + sequence.offset, sequence.length, sequence.endian) };
  }

  /** Whether all of it is zeros, even padding that the driver never programs. */
  isZeroed(image: Image, page: number): boolean {
    const hasBlank = this.fields.some(({ field, bytes }) => field === 'padding' && !bytes);
    return hasBlank && image.erased[0] !== 0 && image.isFilled(page, this.length, 0);
  }

  /** Positive if `a` is the newer page; 0 if the headers do not tell. */
  compare({ sequence: a }: PageState, { sequence: b }: PageState): number {
    return this.sequence && a !== undefined && b !== undefined ? compareSequences(this.sequence, a, b) : 0;
  }

  /** Programs what the header lacks for this state: the state's own units last. `newest` is the last sequence used. */
  mark(flash: Flash, page: number, name: string, newest: number | undefined, why: string): void {
    const state = this.states.find((one) => one.name === name);
    const pieces: Piece[] = [];
    for (const field of this.fields) {
      const offset = page + field.offset;
      let bytes = field.field === 'state' ? state?.values[this.stateFields.indexOf(field)] : field.bytes;
      if (field === this.sequence && state?.role !== 'spare' && flash.isErased(offset, field.length)) {
        bytes = uintBytes(nextSequence(field, newest, flash.erased[0]), field.length, field.endian);
      }
      if (bytes) pieces.push({ offset, bytes });
    }
    const holdsState = ({ offset, bytes }: Piece): number =>
      Number(this.stateFields.some((field) => spansOverlap(field, { offset: offset - page, length: bytes.length })));
    const isNeeded = ({ offset, bytes }: Piece): boolean =>
      bytes.some((byte, i) => byte !== flash.erased[0] && byte !== flash.u8(offset + i));
    const units = unitsOf(pieces, flash.physics).filter(isNeeded);
    for (const { offset, bytes } of units.sort((a, b) => holdsState(a) - holdsState(b))) {
      flash.program(offset, bytes, why);
    }
  }

  show(image: Image, page: number): Field[] {
    const state = this.read(image, page);
    return this.fields.map((field) => {
      const { name, length, endian, bytes } = field;
      const offset = page + field.offset;
      if (field.field === 'state') return this.showState(image, offset, field, state);
      if (field === this.sequence && !image.isErased(offset, length)) {
        return shownField(name, 'other', offset, length, String(image.uint(offset, length, endian)));
      }
      const isWrong = state.role !== 'spare' && isWrongConstant(image, page, field);
      return {
        ...bytesField(image, name, 'other', offset, length),
        expected: isWrong && bytes ? formatBytes(bytes) : undefined,
      };
    });
  }

  private showState(image: Image, offset: number, field: Placed, state: PageState): Field {
    const shown = bytesField(image, field.name, 'status', offset, field.length);
    const legal = this.states.map(({ values }) => values[this.stateFields.indexOf(field)]);
    const isLegal = legal.some((bytes) => !bytes || image.holds(offset, bytes));
    const expected = [...new Set(legal.flatMap((bytes) => (bytes ? formatBytes(bytes) : [])))].join(' or ');
    return { ...shown, found: `${shown.found} (${state.name})`, expected: isLegal ? undefined : expected };
  }

  private addState(name: string, { states, erased }: Description): void {
    const { role, value } = states[name];
    const refuse = (message: string, ...more: string[]): never => {
      throw new ParamError(['states', name, ...more], message);
    };
    if (WILDCARDS.includes(name)) refuse(`${listOf(WILDCARDS)} have a meaning in the boot table. Choose another name.`);
    if (name === this.catchAll.name) {
      if (value !== undefined) refuse(`${name} stands for a header that matches no state, so it cannot have a value.`);
      return;
    }
    if (value === undefined) refuse(`This state needs a value: ${this.catchAll.name} already stands for all others.`);
    const given = entriesOf(value, ['states', name, 'value']);
    if (given.length !== this.stateFields.length) {
      const fields = count(this.stateFields.length, 'state field');
      refuse(`The header has ${fields}, but this gives ${count(given.length, 'value')}.`, 'value');
    }
    const values = given.map(([one, path], i) =>
      one === 'any' ? undefined : patternBytes(one, this.stateFields[i], erased, path),
    );
    const twin = this.states.find((other) =>
      other.values.every((bytes, i) => !bytes || !values[i] || equalBytes(bytes, values[i])),
    );
    if (twin) refuse(`The same header could be both ${twin.name} and ${name}.`, 'value');
    this.states.push({ name, role, values });
  }
}

function isWrongConstant(image: Image, page: number, { field, offset, bytes }: Placed): boolean {
  return field === 'constant' && bytes !== undefined && !image.holds(page + offset, bytes);
}
