import { count, hex } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import { reportFirst } from '../../mechanisms/repeats';
import { FINDINGS } from './findings';
import { BLANK, CRC_AT, dataOf, highestCounted, newestValid, type Dataset, type Setup, type Version } from './format';

export function diagnose(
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

export function showCount(cycles: number): string {
  return cycles === BLANK ? 'blank' : String(cycles);
}
