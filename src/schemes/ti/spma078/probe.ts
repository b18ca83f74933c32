import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Guess } from '../../scheme';
import { CRC_CHOICES } from './assumptions';
import { BLANK, BLOCK_SIZE, COUNT_AT, CRC_AT, DATA_AT, DATASET_SIZE, dataCrc, EEPROM_SIZE, MOST_WORDS } from './format';
import { SECTOR_SIZE, WORD, type CrcSettings, type DataCrc } from './format';

/** An image whose CRC matches: the offset, the count and the dataset's size. */
interface Match {
  offset: number;
  cycles: number;
  words: number;
}

/** The EEPROM is read through its peripheral, so it is a small dump of its own and never part of the flash. */
export function probe(image: Image): Guess[] {
  const size = image.bytes.length;
  if (size < DATASET_SIZE || size > EEPROM_SIZE || size % SECTOR_SIZE) return [];
  const starts = countedOffsets(image);
  if (!starts.length) return [];

  const tried = everyCrc().map((settings) => ({ settings, matches: matchesOf(image, starts, dataCrc(settings)) }));
  const most = Math.max(...tried.map(({ matches }) => matches.length));
  const [{ settings, matches }, ...equals] = tried.filter(({ matches }) => matches.length === most);
  const layout = placeDatasets(matches, size);
  if (!layout) return [];
  const open = (Object.keys(settings) as (keyof CrcSettings)[]).filter((name) =>
    equals.some((equal) => equal.settings[name] !== settings[name]),
  );
  // Some settings give blank data a blank CRC, so that any three equal words before erased flash match.
  const isTelling = ({ offset, cycles }: Match): boolean =>
    (cycles <= 2 && offset % SECTOR_SIZE === 0) || ![0, BLANK].includes(image.u32(offset + CRC_AT));
  return [
    {
      offset: 0,
      params: { eepromSize: size, ...layout, ...settings },
      assumed: open,
      confidence: matches.some(isTelling) ? 'high' : 'low',
      score: 96 * most,
      why: `${count(most, 'image')} with three equal counts and a matching CRC, from ${image.at(matches[0].offset)}.`,
    },
  ];
}

function everyCrc(): CrcSettings[] {
  return Object.entries(CRC_CHOICES).reduce<object[]>(
    (partial, [name, values]) => partial.flatMap((settings) => values.map((value) => ({ ...settings, [name]: value }))),
    [{}],
  ) as CrcSettings[];
}

/** Where three equal counts, and no more, stand in a row; a few for each sector are enough. */
function countedOffsets(image: Image): number[] {
  const found: number[] = [];
  for (let sector = 0; sector < image.bytes.length; sector += SECTOR_SIZE) {
    const own: number[] = [];
    for (let at = sector; at + DATA_AT < sector + SECTOR_SIZE && own.length < 3; at += WORD) {
      const cycles = image.u32(at);
      const counted = COUNT_AT.every((word) => image.u32(at + word) === cycles) && image.u32(at + CRC_AT) !== cycles;
      if (counted && cycles !== 0 && cycles !== BLANK) own.push(at);
    }
    found.push(...own);
  }
  return found;
}

function matchesOf(image: Image, starts: number[], crc: DataCrc): Match[] {
  return starts.flatMap((offset) => {
    const inSector = offset % SECTOR_SIZE;
    for (let words = 1; words <= MOST_WORDS; words++) {
      const length = DATA_AT + words * WORD;
      if (inSector % length || inSector + length > SECTOR_SIZE) continue;
      const matched = crc(image.view(offset + DATA_AT, words * WORD)) === image.u32(offset + CRC_AT);
      if (matched) return { offset, cycles: image.u32(offset), words };
    }
    return [];
  });
}

/** Tries both sectors for the odd counts, and takes the one that pairs the sectors up into the fewest datasets. */
function placeDatasets(matches: Match[], size: number): object | undefined {
  const layouts = [1, 0].flatMap((oddSector) => {
    const datasets = new Map<number, number>();
    for (const { offset, cycles, words } of matches) {
      const sector = cycles % 2 ? oddSector : 1 - oddSector;
      datasets.set(offset - (offset % SECTOR_SIZE) - sector * SECTOR_SIZE, words);
    }
    const offsets = [...datasets.keys()].sort((a, b) => a - b);
    const ends = [...offsets.slice(1), size];
    if (!offsets.length || offsets.some((at, i) => at < 0 || at + DATASET_SIZE > ends[i])) return [];
    const keys = offsets.map((offset, i) => {
      const words = datasets.get(offset);
      return offset === offsets[0] + i * DATASET_SIZE ? words : { words, offset };
    });
    return { oddSector, startBlock: offsets[0] / BLOCK_SIZE, keys };
  });
  return layouts.sort((a, b) => a.keys.length - b.keys.length)[0];
}
