import { count, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import { reportFirst } from '../../mechanisms/repeats';
import type { Page, PageRole, Store, StoreRecord } from '../../store';
import { FINDINGS } from './findings';
import {
  BLANK,
  COUNT_AT,
  CRC_AT,
  DATA_AT,
  dataOf,
  highestCounted,
  newestValid,
  readVersions,
  SECTOR_SIZE,
  WORD,
  type Dataset,
  type Setup,
  type Version,
} from './format';

export function decode(image: Image, setup: Setup): Store {
  const parts = setup.datasets.map((dataset) => decodeDataset(image, dataset, setup));
  return {
    pages: parts.flatMap(({ pages }) => pages),
    history: newestWins(parts.flatMap(({ records }) => records)),
    findings: parts.flatMap(({ findings }) => findings),
  };
}

function decodeDataset(
  image: Image,
  dataset: Dataset,
  setup: Setup,
): { pages: Page[]; records: StoreRecord[]; findings: Finding[] } {
  const versions = readVersions(image, dataset, setup);
  const valid = newestValid(versions);
  const next = valid ? valid.counts[2] + 1 : dataset.firstCount;
  const isCut = ({ fault, counts }: Version): boolean => fault === 'counts' && counts.slice(0, 2).includes(next);
  const records = versions.map((version) => decodeVersion(image, version, dataset, isCut(version), setup));

  const pages = [0, 1].map((sector): Page => {
    const own = records.filter((_, i) => versions[i].sector === sector).sort((a, b) => a.offset - b.offset);
    const [status, role] = sectorState(own, valid?.sector === sector);
    return {
      name: `Dataset ${dataset.key}, sector ${sector}`,
      offset: dataset.offset + sector * SECTOR_SIZE,
      length: SECTOR_SIZE,
      status,
      role,
      used: own.length * dataset.stride,
      fields: [],
      records: own,
    };
  });
  return { pages, records, findings: diagnose(image, dataset, versions, isCut, setup) };
}

/** The note names no states, so these words are ours. */
function sectorState(records: StoreRecord[], holdsNewest: boolean): [string, PageRole] {
  if (holdsNewest) return ['newest', 'live'];
  if (records.some(({ checked }) => checked)) return ['older', 'retired'];
  if (records.some(({ status }) => status === 'corrupt')) return ['invalid', 'damaged'];
  return records.length ? ['unfinished', 'receiving'] : ['blank', 'spare'];
}

function decodeVersion(image: Image, version: Version, { key }: Dataset, cut: boolean, setup: Setup): StoreRecord {
  const { offset, length, counts, fault } = version;
  const value = dataOf(image, version);
  const wanted = {
    counts: 'three equal counts',
    parity: counts[2] % 2 ? 'an even count' : 'an odd count',
    crc: undefined,
  };
  return {
    offset,
    length,
    key,
    value,
    status: fault ? (cut ? 'incomplete' : 'corrupt') : 'current',
    checked: !fault,
    fields: () => [
      ...COUNT_AT.map((at, i) => ({
        ...field(`CycleCount${i + 1}`, 'status', offset + at, WORD, showCount(counts[i])),
        expected: fault && wanted[fault],
      })),
      checksumField('CRC', offset + CRC_AT, WORD, image.u32(offset + CRC_AT), setup.crc(value)),
      bytesField(image, 'data', 'value', offset + DATA_AT, value.length),
    ],
  };
}

function showCount(cycles: number): string {
  return cycles === BLANK ? 'blank' : String(cycles);
}

function diagnose(
  image: Image,
  { key, offset }: Dataset,
  versions: Version[],
  isCut: (version: Version) => boolean,
  setup: Setup,
): Finding[] {
  const describe = (version: Version): string => {
    const where = `The image of dataset ${key} at ${image.at(version.offset)}`;
    const [first, second, third] = version.counts.map(showCount);
    if (version.fault === 'counts') return `${where} has the counts ${first}, ${second} and ${third}.`;
    if (version.fault === 'parity') return `${where} has count ${third}, which belongs in the other sector.`;
    const [stored, computed] = [image.u32(version.offset + CRC_AT), setup.crc(dataOf(image, version))];
    return `${where}, count ${third}, has the CRC ${hex(stored, 8)}; its data gives ${hex(computed, 8)}.`;
  };
  if (!versions.length) return [FINDINGS.report('dataset-blank', `Dataset ${key} at ${image.at(offset)} is blank.`)];

  const valid = newestValid(versions);
  const highest = highestCounted(versions);
  if (!valid) {
    const shown = highest ?? versions[0];
    const message = `Dataset ${key} has ${count(versions.length, 'image')}, and none is valid. ${describe(shown)}`;
    return [FINDINGS.report('no-valid-image', message, shown)];
  }
  const damaged = versions.filter((version) => version.fault && !isCut(version));
  // Two counts of three decide, since the damage may be in a count.
  const isNewer = (version: Version): boolean =>
    version.counts.filter((cycles) => cycles !== BLANK && cycles > valid.counts[2]).length > 1;
  const older = damaged.filter((version) => !isNewer(version));
  return [
    ...reportFirst(FINDINGS, 'newest-corrupt', damaged.filter(isNewer), describe),
    ...reportFirst(FINDINGS, 'write-interrupted', versions.filter(isCut), describe),
    ...reportFirst(FINDINGS, 'older-corrupt', older, describe),
  ];
}
