// The region at a glance: a bar for each page, or a small cell each where there are many.
import type { VNode } from 'preact';
import { imageOf } from '../../analysis/capture';
import { explain, type Scene } from '../../analysis/explain';
import { touching } from '../../analysis/locate';
import type { Span } from '../../flash/image';
import type { Page } from '../../schemes/store';
import { reveal, scene, selected } from '../scene';
import { tab } from '../state';
import { PAGE_LOOKS, PageMark, shareUsed } from '../status';
import { hoverProps } from '../tooltip';

const MOST_BARS = 12;
const MOST_CELLS = 1024;
const SLICES = 128;

/** Each slice of the page takes the colour of the most telling thing in it. */
function gradient(shown: Scene, page: Page): string {
  const image = imageOf(shown);
  const width = Math.ceil(page.length / SLICES);
  const colours = Array.from({ length: Math.ceil(page.length / width) }, (_, i): string => {
    const length = Math.min(width, page.length - i * width);
    return image.isErased(page.offset + i * width, length) ? 'transparent' : 'var(--used)';
  });
  const paint = (spans: Span[], colour: string): void => {
    for (const { offset, length } of spans) {
      const start = offset - page.offset;
      colours.fill(colour, Math.max(Math.floor(start / width), 0), Math.ceil((start + length) / width));
    }
  };
  const having = (status: string): Span[] => page.records.filter((record) => record.status === status);
  paint(having('current'), 'var(--tone)');
  paint(having('incomplete'), 'var(--warning)');
  paint(having('corrupt'), 'var(--error)');
  paint(touching(shown.unknown, page), 'var(--unknown)');
  const percent = (slice: number): string => `${(100 * slice) / colours.length}%`;
  return `linear-gradient(to right, ${colours.map((colour, i) => `${colour} ${percent(i)} ${percent(i + 1)}`).join()})`;
}

function pageProps(page: Page, kind: string): object {
  return {
    class: `${kind} shade-${PAGE_LOOKS[page.role].tone} ${selected.value.page === page ? 'chosen' : ''}`,
    'aria-label': `${page.name}, ${page.status}, ${shareUsed(page)}`,
    onClick: () => {
      reveal(page, 'page');
      tab.value = 'Pages';
    },
    ...hoverProps(() => explain(scene.value, { page })),
  };
}

const gradients = new WeakMap<Page, string>();

function Bar({ page }: { page: Page }): VNode {
  if (!gradients.has(page)) gradients.set(page, gradient(scene.value, page));
  return (
    <button {...pageProps(page, 'bar')}>
      <span class="caption">
        <strong>{page.name}</strong> <PageMark page={page} />{' '}
        <span class="faint share">{shareUsed(page).replace(' used', '')}</span>
      </span>
      <span class="fill" style={{ backgroundImage: gradients.get(page) }} />
    </button>
  );
}

function Cells({ pages }: { pages: Page[] }): VNode {
  const kinds = new Map(pages.map((page) => [page.status, page]));
  const tally = (status: string): number => pages.filter((page) => page.status === status).length;
  return (
    <>
      <div class="cells">
        {pages.slice(0, MOST_CELLS).map((page) => (
          <button
            {...pageProps(page, 'cell')}
            tabIndex={-1}
            style={{ '--share': `${(100 * page.used) / page.length}%` }}
          />
        ))}
      </div>
      <div class="legend">
        {Array.from(kinds, ([status, page]) => (
          <span>
            <PageMark page={page} /> <span class="faint">× {tally(status)}</span>
          </span>
        ))}
        {pages.length > MOST_CELLS && <span class="faint">The map shows the first {MOST_CELLS} pages.</span>}
      </div>
    </>
  );
}

export function PageMap(): VNode {
  const { pages } = scene.value;
  const caption = Math.max(...pages.slice(0, MOST_BARS).map(({ name, status }) => name.length + status.length));
  return (
    <div
      class={pages.length > MOST_BARS ? 'map' : 'map bars'}
      style={{ '--caption': `${Math.max(caption, 13)}ch` }}
      role="group"
      aria-label="Map of the pages"
    >
      {pages.length > MOST_BARS ? <Cells pages={pages} /> : pages.map((page) => <Bar page={page} />)}
    </div>
  );
}
