// The report's picture of the pages: one bar each, coloured by what its records are.
import { count, formatAddress } from '../../dump/words';
import { spansOverlap, type Span } from '../../flash/image';
import type { Note } from '../../layout/notes';
import type { Page } from '../../schemes/store';
import type { Inspection } from '../inspect';
import { code, folded, markup, type Content, type Markup } from './markup';

/** A bar has at most this many cells, however many records its page has. */
const CELLS = 512;

/** Where several share a cell, the last of these shows. */
const KINDS = ['free', 'internal', 'superseded', 'deleted', 'current', 'incomplete', 'corrupt', 'unknown'] as const;
type Kind = (typeof KINDS)[number];

const WORDS: Partial<Record<Kind, string>> = { free: 'no record', internal: 'header or bookkeeping' };

export function pageMap({ region, pages, unknown }: Inspection, notes: readonly Note[]): Content {
  const noted = notes.map(({ address, length }, i) => ({ offset: address - region.base, length, number: i + 1 }));
  const seen = new Set<Kind>();
  const rows = pages.map((page) => {
    const cells = cellsOf(page, unknown);
    for (const cell of new Set(cells)) seen.add(KINDS[cell]);
    const pins = noted
      .filter((note) => spansOverlap(note, page))
      .map(({ offset, number }) => {
        const left = ((100 * Math.max(offset - page.offset, 0)) / page.length).toFixed(2);
        return markup`<a class="pin" style="left:${left}%" href="#note-${number}" title="Note ${number}">${number}</a>`;
      });
    const usage = `${count(page.records.length, 'record')}, ${Math.round((100 * page.used) / page.length)}% used`;
    return markup`<div class="page"><div><b>${page.name}</b> ${code(formatAddress(region.base + page.offset))}
<span class="state ${page.role}">${page.status}</span><span class="usage">${usage}</span></div>
<div class="bar">${bar(cells, usage)}${pins}</div></div>\n`;
  });
  const legend = KINDS.filter((kind) => seen.has(kind)).map(
    (kind) => markup`<li><i class="${kind}"></i>${WORDS[kind] ?? kind}</li>`,
  );
  return [
    folded(rows, 24, (some) => markup`<div class="map">${some}</div>`),
    markup`<ul class="legend">${legend}</ul>`,
  ];
}

/** Each cell's index in `KINDS`. */
function cellsOf(page: Page, unknown: readonly Span[]): Uint8Array {
  const cells = new Uint8Array(Math.min(CELLS, page.length));
  const scale = cells.length / page.length;
  const paint = ({ offset, length }: Span, kind: Kind): void => {
    const end = Math.min(Math.ceil((offset + length - page.offset) * scale), cells.length);
    const rank = KINDS.indexOf(kind);
    for (let i = Math.max(Math.floor((offset - page.offset) * scale), 0); i < end; i++)
      cells[i] = Math.max(cells[i], rank);
  };
  for (const field of page.used ? page.fields : []) paint(field, 'internal');
  for (const record of page.records) paint(record, record.status);
  for (const span of unknown) paint(span, 'unknown');
  return cells;
}

function bar(cells: Uint8Array, label: string): Markup {
  const runs: Markup[] = [];
  for (let start = 0, end = 1; start < cells.length; end++) {
    if (cells[end] === cells[start]) continue;
    const kind = KINDS[cells[start]];
    if (kind !== 'free') runs.push(markup`<rect class="${kind}" x="${start}" width="${end - start}" height="1"/>`);
    start = end;
  }
  return markup`<svg role="img" aria-label="${label}" viewBox="0 0 ${cells.length} 1" preserveAspectRatio="none">${runs}</svg>`;
}
