import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { explainByte } from '../../analysis/explain';
import { contains, pageAt, recordAt, touching } from '../../analysis/locate';
import { hex } from '../../dump/words';
import { modelOf } from '../../layout/region';
import { moveByKey, Windowed } from '../lists/windowed';
import { changedSpans, notes, reveal, scene, selected } from '../scene';
import { selection } from '../state';
import { hideTooltip, showTooltip, TOOLTIP_ID } from '../tooltip';

const WIDE = matchMedia('(min-width: 1240px), (min-width: 560px) and (max-width: 700px)');

function useBytesPerRow(): number {
  const [wide, setWide] = useState(WIDE.matches);
  useEffect(() => {
    WIDE.onchange = () => setWide(WIDE.matches);
  }, []);
  return wide ? 16 : 8;
}

function offsetOf(event: Event): number | undefined {
  const { offset } = (event.target as HTMLElement).dataset;
  return offset === undefined ? undefined : Number(offset);
}

export function HexPane(): VNode {
  const { region, bytes, unknown } = scene.value;
  const { erased } = modelOf(region).physics;
  const perRow = useBytesPerRow();
  const chosen = selection.value;
  const { page, record } = selected.value;
  const fields = record?.fields() ?? page?.fields ?? [];
  const digits = region.base + region.size > 0x10000 ? 8 : 4;
  const [anchor, head, byKeyboard] = [useRef(0), useRef(0), useRef(false)];
  const cursor = chosen && (contains(chosen, head.current) && chosen.kind === 'bytes' ? head.current : chosen.offset);

  const moveTo = (offset: number, extend: boolean): void => {
    if (!extend || !chosen) anchor.current = offset;
    else if (!contains(chosen, anchor.current)) anchor.current = chosen.offset;
    head.current = offset;
    reveal({ offset: Math.min(anchor.current, offset), length: Math.abs(anchor.current - offset) + 1 }, 'bytes');
  };
  useEffect(() => {
    const element = document.getElementById(`byte-${cursor}`);
    if (byKeyboard.current && element && cursor !== undefined)
      showTooltip(element, () => explainByte(scene.value, cursor));
    byKeyboard.current = false;
  }, [chosen]);

  const row = (index: number): VNode => {
    const span = { offset: index * perRow, length: Math.min(perRow, bytes.length - index * perRow) };
    const marks = Object.entries({ unknown, changed: changedSpans.value, noted: notes.value }).map(([name, spans]) => ({
      name,
      spans: touching(spans, span),
    }));
    const rowPage = pageAt(scene.value, span.offset);
    let text = '';
    const cells = Array.from(bytes.subarray(span.offset, span.offset + span.length), (byte, i) => {
      const offset = span.offset + i;
      const own = rowPage && contains(rowPage, offset) ? rowPage : pageAt(scene.value, offset);
      const field = fields.find((one) => contains(one, offset));
      const classes = marks.filter(({ spans }) => spans.some((one) => contains(one, offset))).map(({ name }) => name);
      const isUnknown = classes.includes('unknown');
      const isChosen =
        chosen !== undefined && chosen.kind !== 'page' && chosen.kind !== 'record' && contains(chosen, offset);
      classes.push((own && recordAt(own, offset)?.status) ?? (byte === erased[offset % erased.length] ? 'erased' : ''));
      if (field) classes.push(`field-${field.role}`);
      text += !isUnknown && byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
      return (
        <span
          role="gridcell"
          id={`byte-${offset}`}
          data-offset={offset}
          class={classes.join(' ')}
          aria-selected={isChosen}
        >
          {isUnknown ? '??' : hex(byte, 2).slice(2)}
        </span>
      );
    });
    return (
      <div key={index} role="row" class={index && rowPage?.offset === span.offset ? 'bytes page-start' : 'bytes'}>
        <span role="rowheader">{hex(region.base + span.offset, digits).slice(2)}</span>
        {cells}
        <span class="ascii" aria-hidden="true">
          {text}
        </span>
      </div>
    );
  };

  const attributes = {
    role: 'grid',
    'aria-label': 'Bytes',
    'aria-activedescendant': cursor === undefined ? undefined : `byte-${cursor}`,
    'aria-describedby': TOOLTIP_ID,
    tabIndex: 0,
    onMouseDown: (event: MouseEvent) => {
      const offset = offsetOf(event);
      if (offset !== undefined) moveTo(offset, event.shiftKey);
    },
    onMouseOver: (event: MouseEvent) => {
      const offset = offsetOf(event);
      if (offset === undefined) hideTooltip();
      else if (event.buttons === 1) moveTo(offset, true);
      else showTooltip(event.target as Element, () => explainByte(scene.value, offset), event.clientX);
    },
    onKeyDown: (event: KeyboardEvent) => {
      const target = moveByKey(event, cursor ?? 0, bytes.length, perRow);
      byKeyboard.current = target !== undefined;
      if (target !== undefined) moveTo(target, event.shiftKey);
    },
    onMouseLeave: hideTooltip,
    onBlur: hideTooltip,
  };
  const rowOfCursor = cursor === undefined ? undefined : Math.floor(cursor / perRow);
  return (
    <Windowed
      name="hex"
      count={Math.ceil(bytes.length / perRow)}
      reveal={rowOfCursor}
      revealKey={chosen}
      {...{ row, attributes }}
    />
  );
}
