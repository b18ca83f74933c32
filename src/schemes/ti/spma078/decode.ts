import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { bytesField, checksumField, field } from '../../mechanisms/fields';
import { newestWins } from '../../mechanisms/history';
import type { Page, PageRole, Store, StoreRecord } from '../../store';
import { diagnose, showCount } from './diagnose';
import {
  COUNT_AT,
  CRC_AT,
  DATA_AT,
  dataOf,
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
