import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { recall, remember } from '../state';

export const ROW_HEIGHT = 22;
/** Browsers cannot make an element much taller; beyond this, a pixel of scrolling covers more than a pixel of rows. */
const MOST_HEIGHT = 8_000_000;

interface Props {
  /** Under this name the scroll position outlives the view. */
  name: string;
  count: number;
  /** The row to bring into sight whenever `revealKey` changes. */
  reveal?: number;
  revealKey?: unknown;
  row(index: number): ComponentChildren;
  /** For the scrolling element. */
  attributes: Record<string, unknown>;
}

/** A list of rows of one height, of which only those in sight exist. */
export function Windowed({ name, count, reveal = -1, revealKey, row, attributes }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const restored = useRef(false);
  const [{ scrollTop, height }, setFrame] = useState({ scrollTop: 0, height: 0 });
  const total = count * ROW_HEIGHT;
  const scale = total > MOST_HEIGHT ? (total - height) / (MOST_HEIGHT - height) : 1;
  const measure = (): void => {
    if (!box.current) return;
    setFrame({ scrollTop: box.current.scrollTop, height: box.current.clientHeight });
    if (restored.current) remember(`scroll ${name}`, box.current.scrollTop);
  };

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);

  // Nothing can scroll until the list has a height, and a tab's panel gets its own a moment late.
  useLayoutEffect(() => {
    const list = box.current;
    if (!list || !height) return;
    if (!restored.current) list.scrollTop = recall(`scroll ${name}`, 0);
    restored.current = true;
    const [top, wanted] = [list.scrollTop * scale, reveal * ROW_HEIGHT];
    const beyond = wanted < top ? wanted - top : Math.max(wanted + ROW_HEIGHT - top - height, 0);
    if (reveal >= 0 && beyond) {
      list.scrollTop = (Math.abs(beyond) > 2 * ROW_HEIGHT ? wanted - height / 3 : top + beyond) / scale;
    }
    measure();
  }, [revealKey, height > 0]);

  const top = Math.max(Math.min(scrollTop * scale, total - height), 0);
  const first = Math.floor(top / ROW_HEIGHT);
  const shown = Math.min(Math.ceil(height / ROW_HEIGHT) + 1, count - first);
  return (
    <div {...attributes} class={`windowed ${name}`} ref={box} onScroll={measure}>
      <div role="presentation" class="extent" style={{ height: `${Math.min(total, MOST_HEIGHT)}px` }}>
        <div role="presentation" style={{ transform: `translateY(${top / scale - (top % ROW_HEIGHT)}px)` }}>
          {Array.from({ length: shown }, (_, i) => row(first + i))}
        </div>
      </div>
    </div>
  );
}

/** Where a key moves the cursor in a list with `perRow` items a row, or undefined if the key does not move it. */
export function moveByKey(event: KeyboardEvent, index: number, count: number, perRow = 1): number | undefined {
  const screen = perRow * Math.floor((event.currentTarget as HTMLElement).clientHeight / ROW_HEIGHT - 1);
  const moves: Record<string, number> = {
    ArrowDown: perRow,
    ArrowUp: -perRow,
    PageDown: screen,
    PageUp: -screen,
    Home: -count,
    End: count,
    ...(perRow > 1 && { ArrowRight: 1, ArrowLeft: -1 }),
  };
  if (!(event.key in moves) || !count || event.altKey || event.ctrlKey || event.metaKey) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(count - 1, index + moves[event.key]));
}
