// Every power cut of a workload, drawn as a strip; a click opens the flash that a cut leaves.
import type { VNode } from 'preact';
import type { CutPoints } from '../../analysis/sweep/replay';
import type { Sweep as Result } from '../../analysis/sweep/sweep';
import { describeShare } from '../../analysis/sweep/windows';
import { count, printable } from '../../dump/words';
import { Button, Dropdown, IconButton, Link } from '../controls';
import { ask, sweeping } from '../host';
import { Empty } from '../panes/rows';
import type { Sweeping } from '../protocol';
import { actual, whatIf } from '../scene';
import { lasting, selection } from '../state';
import { SeverityIcon, Status } from '../status';
import { ToolPanel } from './panel';

const STRIP_WIDTH = 1000;
/** An unsafe stretch can be far thinner than a pixel, so a click this near one counts as on it. */
const REACH_PX = 8;

const FAULTS: [string, string][] = [
  ['clean', 'Between operations'],
  ['torn', 'Also inside operations'],
  ['double', 'Also again during recovery'],
  ['torn double', 'All of these'],
];
const STARTS: [string, string][] = [
  ['erased', 'From erased flash'],
  ['dump', 'From this flash'],
];
const WORKLOADS: [string, string][] = [
  ['derived', 'The layout’s keys in turn'],
  ['file', 'Writes from a file…'],
];

const faults = lasting('sweep faults', 'clean');
const start = lasting('sweep start', 'erased');
const workload = lasting('sweep workload', 'derived');

function run(): void {
  void ask('sweep', actual.value, {
    torn: faults.value.includes('torn'),
    depth: faults.value.includes('double') ? 2 : 1,
    fromErased: start.value === 'erased',
    pickWrites: workload.value === 'file',
  });
}

function open(cut: CutPoints): void {
  selection.value = undefined;
  void ask('openCut', cut);
}

function Strip({ operations, erases, unsafe }: Result): VNode {
  const x = (index: number): number => Math.floor((STRIP_WIDTH * (index + 0.5)) / operations);
  const ticks = (indexes: number[], from: number, to: number): string =>
    [...new Set(indexes.map(x))].map((at) => `M${at} ${from}V${to}`).join('');
  const here = whatIf.value?.cut.first.index;
  const onClick = (event: MouseEvent): void => {
    const { left, width } = (event.currentTarget as Element).getBoundingClientRect();
    const index = Math.max(0, Math.min(Math.floor(((event.clientX - left) / width) * operations), operations - 1));
    const distance = ({ first }: CutPoints): number => Math.abs(first.index - index);
    const nearest = unsafe.reduce<CutPoints | undefined>(
      (best, one) => (best && distance(best) <= distance(one) ? best : one),
      undefined,
    );
    open(nearest && distance(nearest) <= (REACH_PX * operations) / width ? nearest : { first: { index } });
  };
  const earlier = unsafe.findLast(({ first }) => first.index < (here ?? Infinity));
  const later = unsafe.find(({ first }) => first.index > (here ?? -1));
  return (
    <div class="strip">
      <svg
        role="img"
        aria-label={`${count(operations, 'operation')}, ${unsafe.length} unsafe`}
        viewBox={`0 0 ${STRIP_WIDTH} 30`}
        preserveAspectRatio="none"
        onClick={onClick}
      >
        <rect class="safe" y="5" width={STRIP_WIDTH} height="20" />
        <path class="erases" d={ticks(erases, 25, 30)} />
        <path
          class="unsafe"
          d={ticks(
            unsafe.map(({ first }) => first.index),
            5,
            25,
          )}
        />
        {here !== undefined && <path class="here" d={ticks([here], 0, 30)} />}
      </svg>
      <IconButton
        icon="chevron-left"
        label="Previous failing cut"
        disabled={!earlier}
        onClick={() => earlier && open(earlier)}
      />
      <IconButton
        icon="chevron-right"
        label="Next failing cut"
        disabled={!later}
        onClick={() => later && open(later)}
      />
    </div>
  );
}

function Outcome({ result }: { result: Result & { writes: number } }): VNode {
  const { cuts, writes, operations, windows } = result;
  const failures = windows.reduce((sum, window) => sum + window.failures, 0);
  const word = failures
    ? `The store fails after ${failures} of ${count(cuts, 'cut')}.`
    : `The store survives all ${count(cuts, 'cut')}.`;
  return (
    <>
      <p class="tally">
        <Status icon={failures ? 'error' : 'pass'} tone={failures ? 'error' : 'ok'} word={word} />{' '}
        <span class="faint">
          {count(writes, 'write')}, {count(operations, 'operation')}, in order: green is safe, red is unsafe, and a tick
          below is an erase. Click to open a cut.
        </span>
      </p>
      {operations > 0 && <Strip {...result} />}
      <ul class="cards windows" aria-label="Loss windows">
        {windows.map((window) => (
          <li class="card">
            <SeverityIcon severity="error" />
            <p>
              {printable(window.sentence)} <span class="faint">{describeShare(window)}.</span>{' '}
              <Link label="Open a failing cut" onClick={() => open(window.example)} />
            </p>
          </li>
        ))}
      </ul>
    </>
  );
}

export function Sweep(): VNode {
  const { progress, result } = sweeping.value.region === actual.value.region.name ? sweeping.value : ({} as Sweeping);
  const controls = (
    <>
      <Dropdown label="Where to cut" value={faults.value} options={FAULTS} onChange={(one) => (faults.value = one)} />
      <Dropdown label="Where to start" value={start.value} options={STARTS} onChange={(one) => (start.value = one)} />
      <Dropdown
        label="Workload"
        value={workload.value}
        options={WORKLOADS}
        onChange={(one) => (workload.value = one)}
      />
      {progress !== undefined ? (
        <Button label="Cancel" onClick={() => ask('cancelSweep')} />
      ) : (
        <Button label="Run sweep" onClick={run} />
      )}
    </>
  );
  return (
    <ToolPanel title="Power cuts" controls={controls}>
      {progress !== undefined ? (
        <progress aria-label="Sweep progress" value={progress} />
      ) : result ? (
        <Outcome result={result} />
      ) : (
        <Empty text="Runs the driver’s own writes, cuts power at every flash operation, and checks what the next boot makes of each." />
      )}
    </ToolPanel>
  );
}
