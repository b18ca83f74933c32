// The whole flash as a column, lowest address on top. Labels stand beside it, so a small block loses nothing.
import type { VNode } from 'preact';
import type { Block, FlashMap } from '../../analysis/validate/picture';
import type { Range } from '../../dump/memory';
import { formatAddress, formatRange, formatSize, printable } from '../../dump/words';
import { revealing } from './host';
import { shareOf, spread } from './scale';

/** In pixels. */
const LEAST_HEIGHT = 240;
const LABEL = 42;
const THINNEST = 3;
const LEADER = 28;
/** Erase units thinner than this would draw as a smear. */
const THINNEST_UNIT = 3.5;

export function Overview({ map }: { map: FlashMap }): VNode {
  const { range, flash, units, collisions } = map;
  const height = Math.max(LEAST_HEIGHT, map.blocks.length * LABEL);
  const place = (one: Range): { top: number; height: number } => {
    const { start, size } = shareOf(one, range) ?? { start: one.address < range.address ? 0 : 1, size: 0 };
    const drawn = Math.max(size * height, THINNEST);
    return { top: Math.min(start * height, height - drawn), height: drawn };
  };
  const inPixels = (one: Range): Record<string, string> => {
    const box = place(one);
    return { top: `${box.top}px`, height: `${box.height}px` };
  };
  const middle = (one: Range): number => place(one).top + place(one).height / 2;
  const blocks = map.blocks.toSorted((a, b) => middle(a) - middle(b));
  const wanted = blocks.map((block) => middle(block) - LABEL / 2);
  const tops = spread(wanted, LABEL, height - LABEL);
  const inScale = (one: Range): boolean => shareOf(one, range) !== undefined;
  const drawnUnits = units.filter((unit) => (unit.length / range.length) * height >= THINNEST_UNIT);
  const flashEnd = flash.map(({ address, length }) => address + length).at(-1);
  const ends = [range.address, range.address + range.length];
  const isClear = (address: number): boolean =>
    ends.every((end) => (Math.abs(end - address) / range.length) * height > 16);
  const ticks = [...ends, ...(flashEnd !== undefined && isClear(flashEnd) ? [flashEnd] : [])];
  return (
    <div class="overview" style={{ height: `${height}px` }}>
      <div class="axis mono faint" aria-hidden="true">
        {ticks.map((address) => (
          <span style={{ top: `${((address - range.address) / range.length) * height}px` }}>
            {formatAddress(address)}
          </span>
        ))}
      </div>
      <div class="column" aria-hidden="true">
        {(flash.length ? flash : [range]).map((one) => (
          <div class="flash" style={inPixels(one)} />
        ))}
        {drawnUnits.map((unit) => (
          <div class="unit" style={inPixels(unit)} />
        ))}
        {map.blocks.filter(inScale).map((block) => (
          <div class={`block ${block.kind}`} style={inPixels(block)} onClick={revealing(block.line)} />
        ))}
        {collisions.filter(inScale).map((one) => (
          <div class="collision" style={inPixels(one)} />
        ))}
      </div>
      <svg width={LEADER} height={height} aria-hidden="true">
        {blocks.map((block, i) => (
          <path d={inScale(block) ? `M0 ${middle(block)} h6 L${LEADER - 6} ${tops[i] + LABEL / 2} h6` : ''} />
        ))}
      </svg>
      <ul class="labels">
        {blocks.map((block, i) => (
          <li style={{ top: `${tops[i]}px`, height: `${LABEL}px` }}>
            <Label block={block} offScale={!inScale(block)} />
          </li>
        ))}
      </ul>
    </div>
  );
}

function Label({ block, offScale }: { block: Block; offScale: boolean }): VNode {
  const { kind, name, address, length, collides, line } = block;
  return (
    <button
      class={`label ${kind}`}
      title={`${printable(name)}, ${formatRange(address, length)}`}
      onClick={revealing(line)}
    >
      <span class="text">
        {collides && <span class="codicon codicon-error tone-error" role="img" aria-label="collides" />}
        <strong>{printable(name)}</strong>{' '}
        <span class="faint">
          {kind}, {formatSize(length)}
          {offScale && ', far outside'}
        </span>
      </span>
      <span class="text mono faint">{formatRange(address, length)}</span>
    </button>
  );
}
