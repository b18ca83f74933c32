import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Explanation } from '../analysis/explain';
import { touching } from '../analysis/locate';
import { printable } from '../dump/words';
import { Icon } from './controls';
import { notes, scene } from './scene';
import { SeverityIcon } from './status';

export const TOOLTIP_ID = 'tooltip';
const DELAY_MS = 350;
const MARGIN = 6;
const MOST_FINDINGS = 2;

const shown = signal<{ explanation: Explanation; anchor: DOMRect; x: number }>();
let timer: ReturnType<typeof setTimeout> | undefined;

export function hideTooltip(): void {
  clearTimeout(timer);
  shown.value = undefined;
}

/** The pointer must rest first; without a pointer's `x`, as on keyboard focus, it shows at once. */
export function showTooltip(target: Element, explain: () => Explanation | undefined, x?: number): void {
  hideTooltip();
  const show = (): void => {
    const [explanation, anchor] = [explain(), target.getBoundingClientRect()];
    if (explanation && target.isConnected)
      shown.value = { explanation, anchor, x: x ?? anchor.left + anchor.width / 2 };
  };
  if (x === undefined) show();
  else timer = setTimeout(show, DELAY_MS);
}

export function hoverProps(explain: () => Explanation | undefined): Record<string, (event: MouseEvent) => void> {
  return {
    onMouseEnter: (event) => showTooltip(event.currentTarget as Element, explain, event.clientX),
    onMouseLeave: hideTooltip,
  };
}

window.addEventListener('keydown', ({ key }) => key === 'Escape' && hideTooltip());
window.addEventListener('wheel', hideTooltip, { passive: true });
window.addEventListener('mousedown', hideTooltip);

export function Tooltip(): VNode | null {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(hideTooltip, [scene.value]);
  useLayoutEffect(() => {
    if (!box.current || !shown.value) return;
    const { anchor, x } = shown.value;
    const { offsetWidth: width, offsetHeight: height, style } = box.current;
    const fitsBelow = anchor.bottom + height + MARGIN < innerHeight;
    style.left = `${Math.max(MARGIN, Math.min(x, innerWidth - width - MARGIN))}px`;
    style.top = `${fitsBelow ? anchor.bottom + 2 : Math.max(MARGIN, anchor.top - height - 2)}px`;
  });
  if (!shown.value) return null;

  const { title, meaning, where, span, fields, findings, nextBoot } = shown.value.explanation;
  return (
    <div id={TOOLTIP_ID} role="tooltip" class="tooltip" ref={box}>
      <section>
        <strong>{title}</strong>
        {meaning && <p>{meaning}</p>}
        <p class="faint">{where}</p>
      </section>
      {fields.length > 0 && <FieldTable fields={fields} />}
      {findings.slice(0, MOST_FINDINGS).map(({ severity, message, cause }) => (
        <section>
          <p>
            <SeverityIcon severity={severity} /> {printable(message)}
          </p>
          <p>
            <span class="faint">Likely cause:</span> {cause}
          </p>
        </section>
      ))}
      {nextBoot.length > 0 && (
        <section>
          <span class="faint">Next boot:</span> {nextBoot.join(' ')}
        </section>
      )}
      {touching(notes.value, span)
        .slice(0, 3)
        .map(({ text }) => (
          <section>
            <Icon name="note" tone="info" /> {text}
          </section>
        ))}
    </div>
  );
}

function FieldTable({ fields }: Pick<Explanation, 'fields'>): VNode {
  const compares = fields.some(({ expected }) => expected);
  return (
    <section>
      <table>
        <tr class="faint">
          <td>Field</td>
          <td>Found</td>
          {compares && <td>Expected</td>}
        </tr>
        {fields.map(({ name, found, expected, pointed }) => (
          <tr class={pointed ? 'pointed' : ''}>
            <td>{name}</td>
            <td class={expected && expected !== found ? 'mono tone-error' : 'mono'}>{found}</td>
            {compares && <td class="mono">{expected}</td>}
          </tr>
        ))}
      </table>
    </section>
  );
}
