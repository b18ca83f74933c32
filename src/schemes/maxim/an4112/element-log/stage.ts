// How far a compaction had got. The note names the states; telling them apart is left to the reader.
import { inLogOrder, mostLogPages, type LogPage, type LogSetup } from './format';

export interface Survey {
  /**
   * `copying`, `erasing` and `marking` are the compaction's three steps.
   * In `bad-marker` the only elements, or a finished copy, lie in a page whose marker cannot be put right.
   */
  stage: 'rest' | 'copying' | 'erasing' | 'marking' | 'bad-marker';
  /** Each list is in the log's order. */
  marked: LogPage[];
  /** Pages with elements behind an erased marker. */
  copies: LogPage[];
  /** The other pages that are not blank. */
  torn: LogPage[];
}

export function survey(pages: LogPage[], setup: LogSetup): Survey {
  const pick = (test: (page: LogPage) => boolean): LogPage[] => inLogOrder(pages.filter(test), pages.length);
  const isCopy = (page: LogPage): boolean => page.marker === 'erased' && page.elements.length > 0;
  const marked = pick((page) => page.marker === 'marked');
  const copies = pick(isCopy);
  const torn = pick((page) => page.marker !== 'marked' && !page.blank && !isCopy(page));
  return { stage: stageOf({ marked, copies, torn }, setup), marked, copies, torn };
}

function stageOf({ marked, copies, torn }: Omit<Survey, 'stage'>, setup: LogSetup): Survey['stage'] {
  if (!copies.length && !torn.length) return 'rest';
  // A finished copy holds each number once; an old page beside it would repeat them.
  const ids = [...marked, ...copies, ...torn].flatMap((page) => page.elements.map(({ id }) => id));
  if (new Set(ids).size === ids.length && torn.every((page) => page.elements.length)) {
    return torn.length ? 'bad-marker' : 'marking';
  }
  // The page after an unfinished copy is its next, whatever little it holds.
  const next = copies.length < mostLogPages(setup) ? ((copies.at(-1)?.index ?? 0) + 1) % setup.pageCount : undefined;
  if (copies.length && torn.some(({ index }) => index !== next || !marked.length)) return 'erasing';
  if (marked.length) return 'copying';
  return ids.length ? 'bad-marker' : 'erasing';
}
