import { count } from '../../../../dump/words';
import type { Image } from '../../../../flash/image';
import { findAligned, pageRuns, placeRing, type PageRun } from '../../../mechanisms/probing';
import type { Guess } from '../../../scheme';
import { DEFAULTS, FULL_BANK } from '../setup';
import { FAMILIES, NO_ADDRESS } from './family';
import { FamilyImage, isConvincing, isCopy, isHeader, look, MOST_CYCLES, type Sight } from './sight';

type Variant = keyof typeof FAMILIES;

const PAGE_SIZES = [512, 1024, 2048, 4096, 8192];
/** The most blank pages that are taken to belong to a store. */
const REACH = 8;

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
  return pageRuns(image, marked, pageSize, REACH).flatMap((run) => {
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

/** Equal banks that cover the run, each with its own current pages. */
function placeBanks(run: PageRun, banks: Sight[][], pageSize: number, usual: number): ReturnType<typeof placeRing> {
  if (banks.length === 1) return placeRing(run, pageSize, 2, Infinity, REACH);
  const room = run.blankBefore + run.pageCount + run.blankAfter;
  const counts = Array.from({ length: Math.floor(room / banks.length) - 1 }, (_, i) => i + 2);
  const bounded = run.blankBefore < REACH && run.blankAfter < REACH;
  const stride = (banks[1][0].offset - banks[0][0].offset) / pageSize;
  const likeliest = [bounded ? room / banks.length : stride, usual].filter((one) => counts.includes(one));
  for (const pageCount of [...likeliest, ...counts]) {
    for (let before = 0; before <= run.blankBefore; before++) {
      const after = pageCount * banks.length - before - run.pageCount;
      const offset = run.offset - before * pageSize;
      const bankOf = (sight: Sight): number => Math.floor((sight.offset - offset) / pageSize / pageCount);
      const fits = banks.every((bank, index) => bank.every((sight) => bankOf(sight) === index));
      if (fits && after >= 0 && after <= run.blankAfter) return { offset, pageCount, assumed: ['base', 'size'] };
    }
  }
  return undefined;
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
  const banks = groupIntoBanks(current);
  const usual = DEFAULTS[variant];
  const place = banks.length && banks.length <= 256 && placeBanks(run, banks, pageSize, usual.pageCount);
  if (!place || place.pageCount > 1024) return undefined;

  const addresses = current.flatMap((sight) => sight.addresses);
  const highest = addresses.reduce((most, address) => (address < NO_ADDRESS ? Math.max(most, address) : most), 0);
  const slots = (pageSize - family.headerSize) / family.slotSize;
  const most = Math.min(FULL_BANK, slots);
  if (highest >= most) return undefined;
  const addressesPerBank = banks.length > 1 && highest < usual.addressesPerBank ? usual.addressesPerBank : FULL_BANK;
  const cycles = current.reduce((top, { count }) => (count <= MOST_CYCLES ? Math.max(top, count) : top), 0);
  const misfits = current.filter(({ misfit }) => misfit).length;
  return {
    offset: place.offset,
    params: {
      variant,
      pageSize,
      pageCount: place.pageCount,
      bankCount: banks.length,
      addressesPerBank: Math.min(addressesPerBank, most),
      cycleLimit: cycles < usual.cycleLimit ? usual.cycleLimit : 0xffff,
    },
    assumed: [
      ...place.assumed,
      ...(current.some(({ full }) => full) ? [] : ['pageSize']),
      ...(addresses.length ? [] : ['variant']),
      'addressesPerBank',
      'cycleLimit',
    ],
    confidence: current.some((sight) => isConvincing(image, sight)) ? 'high' : 'low',
    score: 32 * current.length + 2 * family.slotSize * Math.min(addresses.length, 16) - 8 * misfits,
    why: `${count(current.length, 'page has', 'pages have')} the header of a current ${family.name} page, and ${count(addresses.length, 'record')} behind.`,
  };
}
