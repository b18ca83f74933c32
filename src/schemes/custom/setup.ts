// A description, checked and made ready for the decoder and the driver.
import { roundUp } from '../../dump/bytes';
import { count, formatSize, hex } from '../../dump/words';
import { DriverError, Flash, type Physics } from '../../flash/flash';
import { blankBytes } from '../../flash/image';
import { ParamError } from '../params';
import { Header } from './header';
import { checkFields } from './language/checkFields';
import { checkSteps } from './language/checkSteps';
import type { Description } from './language/description';
import type { Placed } from './placed';
import { RecordFormat } from './record';

const MOST_ERASE_UNITS = 256;

export interface Setup {
  description: Description;
  header: Header;
  record: RecordFormat;
  physics: Physics;
  /** The offset of each page. */
  pages: number[];
  /** From a page's start. */
  firstRecord: number;
}

export function setUp(description: Description): Setup {
  const { pageSize, pageCount, pageStride = pageSize, erased, programSize, rewrite, eraseSize, errors } = description;
  checkGeometry(description);
  checkFields(description);
  checkSteps(description);
  const [header, record] = [new Header(description), new RecordFormat(description)];
  const setup = {
    description,
    header,
    record,
    physics: { erased: [erased], programSize, rewrite, eraseSize, refusal: errors.refused },
    pages: Array.from({ length: pageCount }, (_, page) => page * pageStride),
    firstRecord: roundUp(header.length, record.align),
  };
  checkSizes(setup);
  if (rewrite !== 'clear-bits') checkUnits(setup);
  checkMarks(setup);
  return setup;
}

function checkGeometry(description: Description): void {
  const { pageSize, pageStride = pageSize, programSize, eraseSize = pageSize, align = programSize } = description;
  const units = `whole program units of ${count(programSize, 'byte')}`;
  if (pageSize % programSize) throw new ParamError('pageSize', `A page must be ${units}.`);
  if (pageSize % eraseSize || pageSize > MOST_ERASE_UNITS * eraseSize) {
    throw new ParamError('eraseSize', `A page must be a whole number of erase units, at most ${MOST_ERASE_UNITS}.`);
  }
  if (pageStride < pageSize) throw new ParamError('pageStride', `Pages of ${formatSize(pageSize)} would overlap.`);
  if (pageStride % programSize) throw new ParamError('pageStride', `Pages must lie ${units} apart.`);
  if (description.rewrite !== 'clear-bits' && align % programSize) {
    throw new ParamError('align', `This flash does not program a unit twice, so a record must take ${units}.`);
  }
}

function checkSizes({ description, record, firstRecord }: Setup): void {
  const { pageSize, keys = [] } = description;
  const { valueSize, lengthField, overhead, fields, key } = record;
  const longest = record.lengthFor(valueSize.max);
  if (firstRecord + longest > pageSize) {
    const sizes = `the header (${formatSize(firstRecord)}) and one record (${formatSize(longest)})`;
    throw new ParamError('pageSize', `A page of ${formatSize(pageSize)} has no room for ${sizes}.`);
  }
  if (lengthField) {
    const path = ['record', fields.indexOf(lengthField)];
    if (!valueSize.max || overhead % valueSize.step) {
      throw new ParamError([...path, 'unit'], `What the length counts is not whole units of ${valueSize.step} bytes.`);
    }
    if ((valueSize.max + overhead) / valueSize.step >= 256 ** lengthField.length) {
      throw new ParamError([...path, 'size'], `This is too small for a value of ${formatSize(valueSize.max)}.`);
    }
  }
  const tooWide = keys.findIndex((one) => one >= 256 ** (key?.length ?? 0));
  if (tooWide >= 0) throw new ParamError(['keys', tooWide], `${hex(keys[tooWide])} does not fit in the key field.`);
}

/** On flash that takes one program a unit, fields that are programmed apart cannot share one. */
function checkUnits({ record, description: { programSize } }: Setup): void {
  const { min, max, step } = record.valueSize;
  const groups = [...record.groups, ...(record.obsolete ? [[record.obsolete]] : [])];
  const groupOf = (field: Placed): number => groups.findIndex((group) => group.includes(field));
  const programmed = record.fields.filter((field) => groupOf(field) >= 0);
  for (let length = min; length <= Math.min(max, min + step * programSize); length += step) {
    programmed.slice(1).forEach((field, i) => {
      const before = record.programmedSpan(programmed[i], length);
      const { offset } = record.programmedSpan(field, length);
      if (groupOf(field) === groupOf(programmed[i]) || roundUp(before.offset + before.length, programSize) <= offset)
        return;
      const message = `${programmed[i].name} and ${field.name} are programmed at different times, but can share a program unit, which this flash does not program twice. Add padding, or program them together.`;
      throw new ParamError(['record', record.fields.indexOf(field)], message);
    });
  }
}

/** Plays one page's life through the transfer's marks: first as the next page, then as the full one. */
function checkMarks({ description, header, physics }: Setup): void {
  const flash = new Flash(blankBytes(roundUp(header.length, physics.programSize), physics.erased), 0, physics);
  for (const page of ['next', 'this']) {
    description.transfer?.forEach(({ erase, mark, as, unless, if: only }, index) => {
      if (erase === page) flash.bytes.fill(description.erased);
      if (mark !== page || !as || unless || only) return;
      const before = header.read(flash, 0).name;
      try {
        header.mark(flash, 0, as, undefined, '');
      } catch (error) {
        if (!(error instanceof DriverError)) throw error;
      }
      if (header.read(flash, 0).name === as) return;
      const message = `This flash cannot turn ${before} into ${as} without an erase. Check the two values, and rewrite.`;
      throw new ParamError(['transfer', index, 'as'], message);
    });
  }
}
