import { count } from '../../../../dump/words';
import type { Image, Span } from '../../../../flash/image';
import { likeliest, ringsAround, type PlacedRing } from '../../../mechanisms/placement';
import { findAligned, pageRuns, type PageRun } from '../../../mechanisms/probing';
import type { Guess } from '../../../scheme';
import { DEFAULTS, FULL_BANK } from '../params';
import { FAMILIES, NO_ADDRESS } from './family';
import { FamilyImage, isConvincing, isCopy, isHeader, look, MOST_CYCLES, type Sight } from './sight';

type Variant = keyof typeof FAMILIES;
type Banks = PlacedRing & { bankCount: number };

const PAGE_SIZES = [512, 1024, 2048, 4096, 8192];
/** The most pages without a header that are looked at beside one that has it. */
const REACH = 8;
const MOST_BANKS = 32;
/** What speaks against a placement that leaves a bank with too many current pages. */
const DAMAGE_RANK = 4;

export function probeBanked(whole: Image): Guess[] {
  // One quick pass serves all four: each status has its top three bits set, and a fixed byte after it.
  const { bytes } = whole;
  const likely = findAligned(
    whole,
    PAGE_SIZES[0],
    (at) =>
      (bytes[at + 3] === 0 && bytes[at + 2] >= 0xe0) ||
      (bytes[at + 1] === 0xff && bytes[at] >= 0xe0 && bytes[at] !== 0xff),
  );
  return (Object.keys(FAMILIES) as Variant[]).flatMap((variant) => {
    const image = new FamilyImage(whole, FAMILIES[variant]);
    const headers = likely.filter((offset) => isHeader(image, offset));
    const usual = DEFAULTS[variant].pageSize;
    const sizes = [usual, ...PAGE_SIZES.filter((size) => size !== usual)];
    // Blank space does not show where a page ends, so the usual size wins unless another explains more.
    const guesses = sizes.flatMap((size) => guessesAt(image, variant, headers, size)).sort((a, b) => b.score - a.score);
    const taken = new Set<number>();
    return guesses.flatMap(({ marked, ...guess }) => {
      if (marked.some((offset) => taken.has(offset))) return [];
      for (const offset of marked) taken.add(offset);
      return guess;
    });
  });
}

function guessesAt(
  image: FamilyImage,
  variant: Variant,
  headers: number[],
  pageSize: number,
): (Guess & Pick<PageRun, 'marked'>)[] {
  const sights = new Map<number, Sight>();
  for (const offset of headers.filter((one) => (image.base + one) % pageSize === 0)) {
    const sight = look(image, offset, pageSize);
    if (!sight) continue;
    sights.set(offset, sight);
    // A half-made copy or a half-erased page has records but no header.
    for (const step of [-pageSize, pageSize]) {
      for (let at = offset + step, left = REACH; left > 0 && !isHeader(image, at); at += step, left--) {
        const near = look(image, at, pageSize);
        if (!near) break;
        if (!image.isErased(at, pageSize)) sights.set(at, near);
      }
    }
  }
  const marked = [...sights.keys()].sort((a, b) => a - b);
  return pageRuns(image, marked, pageSize).flatMap((run) => {
    const seen = run.marked.flatMap((offset) => sights.get(offset) ?? []);
    const guess = describe(image, variant, run, seen, pageSize);
    return guess ? { ...guess, marked: run.marked } : [];
  });
}

/** The current pages of each bank: one, or two where a pack has copied one into the other. */
function groupIntoBanks(current: Sight[]): Sight[][] {
  const banks: Sight[][] = [];
  for (const sight of current) {
    const last = banks.at(-1);
    if (last?.length === 1 && (isCopy(sight, last[0]) || isCopy(last[0], sight))) last.push(sight);
    else banks.push([sight]);
  }
  return banks;
}

/** Equal banks that cover the run, each with current pages. Damage can leave a bank with more than one group of them. */
function placeBanks(image: FamilyImage, run: PageRun, groups: Sight[][], usual: number): Banks | undefined {
  const rings = groups.flatMap((_, i) => {
    const bankCount = groups.length - i;
    const fits = ({ offset, length }: Span): boolean => {
      const bankOf = (sight: Sight): number => Math.floor(((sight.offset - offset) * bankCount) / length);
      const isWhole = (group: Sight[]): boolean => group.every((sight) => bankOf(sight) === bankOf(group[0]));
      const banks = new Set(groups.map(([sight]) => bankOf(sight)));
      return (length / run.pageSize) % bankCount === 0 && banks.size === bankCount && groups.every(isWhole);
    };
    return ringsAround(image, run, { least: 2 * bankCount, usual: usual * bankCount })
      .filter(fits)
      .map((ring) => ({ ...ring, bankCount, rank: ring.rank + (i ? -DAMAGE_RANK - i : 0) }));
  });
  const found = likeliest(rings);
  if (!found) return undefined;
  const [ring, assumed] = found;
  return { ...ring, pageCount: ring.length / run.pageSize / ring.bankCount, assumed };
}

function describe(
  image: FamilyImage,
  variant: Variant,
  run: PageRun,
  seen: Sight[],
  pageSize: number,
): Guess | undefined {
  const { family } = image;
  const current = seen.filter(({ headed, exact, addresses }) => exact || (headed && addresses.length));
  const groups = groupIntoBanks(current);
  const usual = DEFAULTS[variant];
  const place = groups.length <= MOST_BANKS && placeBanks(image, run, groups, usual.pageCount);
  if (!place || place.pageCount > 1024) return undefined;

  const addresses = current.flatMap((sight) => sight.addresses);
  const highest = addresses.reduce((most, address) => (address < NO_ADDRESS ? Math.max(most, address) : most), 0);
  const slots = (pageSize - family.headerSize) / family.slotSize;
  const most = Math.min(FULL_BANK, slots);
  if (highest >= most) return undefined;
  const addressesPerBank = place.bankCount > 1 && highest < usual.addressesPerBank ? usual.addressesPerBank : FULL_BANK;
  const cycles = current.reduce((top, { count }) => (count <= MOST_CYCLES ? Math.max(top, count) : top), 0);
  const records = seen.reduce((sum, sight) => sum + sight.addresses.length, 0);
  const misfits = current.filter(({ misfit }) => misfit).length;
  return {
    offset: place.offset,
    params: {
      variant,
      pageSize,
      pageCount: place.pageCount,
      bankCount: place.bankCount,
      addressesPerBank: Math.min(addressesPerBank, most),
      cycleLimit: cycles < usual.cycleLimit ? usual.cycleLimit : 0xffff,
    },
    assumed: [
      ...place.assumed,
      ...(current.some(({ full }) => full) ? [] : ['pageSize']),
      ...(addresses.length ? [] : ['variant']),
      ...(groups.length > 1 ? ['bankCount'] : []),
      'addressesPerBank',
      'cycleLimit',
    ],
    confidence: current.some((sight) => isConvincing(image, sight)) ? 'high' : 'low',
    score: 32 * current.length + 2 * family.slotSize * Math.min(addresses.length, 16) + records / 4 - 8 * misfits,
    why: `${count(current.length, 'page has', 'pages have')} the header of a current ${family.name} page, and ${count(addresses.length, 'record')} behind.`,
  };
}
