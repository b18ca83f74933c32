import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { addressesOf } from '../../mechanisms/wording';
import type { SectorPage, Sectors } from './decode';
import { FINDINGS } from './findings';
import type { Setup } from './format';

/** What is wrong, starting with what tells the story. */
export function diagnose(image: Image, setup: Setup, store: Sectors): Finding[] {
  return [...sectorFindings(image, setup, store), ...setFindings(image, setup, store.live)];
}

function* sectorFindings(image: Image, { variant }: Setup, { pages, live }: Sectors): Generator<Finding> {
  const other = pages[1 - live.sector.index];
  const isBlank = ({ offset, length }: SectorPage): boolean => image.isErased(offset, length);
  const marks = pages.map(
    ({ name, fields: [mark] }) => `${name} has the mark ${mark.found} at ${image.at(mark.offset)}.`,
  );
  const changing = pages.find(({ status }) => /^(ERASE|PROGRAM)_/.test(status));

  if (changing) yield FINDINGS.report('transfer-interrupted', marks.join(' '), changing.fields[0]);
  else if (other.role === 'live') yield FINDINGS.report('both-valid', marks.join(' '), other.fields[0]);
  else if (live.role !== 'live') {
    if (!pages.every(isBlank)) yield FINDINGS.report('no-valid-sector', marks.join(' '), live.fields[0]);
  } else if (variant === 'example' && !isBlank(other)) {
    const transferring = live.sector.written() === live.sector.maxCount && other.records.length <= 2;
    const message = `${other.name} at ${image.at(other.offset)} is not marked valid, but has ${count(other.records.length, 'data set')} in use.`;
    yield FINDINGS.report(transferring ? 'transfer-interrupted' : 'spare-not-blank', message, other);
  }
}

function* setFindings(image: Image, setup: Setup, { name, sector, records }: SectorPage): Generator<Finding> {
  const written = sector.written(sector.capacity);
  const valid = sector.validSets(sector.capacity);
  if (setup.initAtBoot && valid.length) {
    const newest = sector.data(valid[valid.length - 1]);
    yield FINDINGS.report(
      'init-erases',
      `With initAtBoot, the value at ${image.at(newest.offset)} lasts until the next start.`,
      newest,
    );
  }
  if (written > sector.maxCount) {
    const message = `${name} has ${count(written, 'data set')}, but maxCount${sector.index + 1} is ${sector.maxCount}.`;
    yield FINDINGS.report('beyond-count', message, sector.data(sector.maxCount));
  }
  if (written && valid.length !== 1) {
    const newest = sector.data(written - 1);
    const message = `${name} has ${count(valid.length, 'valid data set')}; the last one in use is at ${image.at(newest.offset)}.`;
    yield FINDINGS.report('marks-interrupted', message, newest);
  }
  const unmarked = records.find(({ status }) => status === 'incomplete');
  if (unmarked) {
    const message = `The data set at ${image.at(unmarked.offset)} is programmed, but its status says unused.`;
    yield FINDINGS.report('write-interrupted', message, unmarked);
  }
  const stray = records.filter(({ status }) => status === 'corrupt');
  if (stray.length) {
    const message = `${name} has ${count(stray.length, 'data set')} out of order or with a wrong status, at ${addressesOf(image, stray)}.`;
    yield FINDINGS.report('stray-sets', message, stray[0]);
  }
}
