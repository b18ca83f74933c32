// The next boot, step by step, and what it does to each value.
import { batch, computed } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { keyTitle } from '../../analysis/explain';
import { fatesOf, type Fate } from '../../analysis/fates';
import { count, formatBytes, formatSize, printable } from '../../dump/words';
import type { Operation } from '../../flash/flash';
import { formatValue, keyName } from '../../layout/values/describe';
import { IconButton } from '../controls';
import { Tree, type Row } from '../lists/tree';
import { Address, Empty } from '../panes/rows';
import { inspection, reveal, stepsDone } from '../scene';
import { step, tool } from '../state';
import { Status, type Tone } from '../status';
import { SaveButtons, ToolPanel } from './panel';

const FATE_LOOKS: Record<Fate['outcome'], { icon: string; tone: Tone }> = {
  lost: { icon: 'error', tone: 'error' },
  stale: { icon: 'history', tone: 'warning' },
  altered: { icon: 'warning', tone: 'error' },
  appears: { icon: 'add', tone: 'warning' },
  kept: { icon: 'check', tone: 'ok' },
};

const fates = computed(() => fatesOf(inspection.value));

function goTo(wanted: number): void {
  const { operations } = inspection.value.boot;
  batch(() => {
    step.value = Math.max(0, Math.min(operations.length, wanted));
    if (step.value) reveal(operations[step.value - 1]);
  });
}

export function openRecovery(): void {
  batch(() => {
    tool.value = 'recovery';
    step.value = inspection.value.boot.operations.length;
  });
}

function describeStep(operation: Operation, index: number): Row {
  const { op, offset, length, why } = operation;
  return {
    class: index < stepsDone.value ? '' : 'ahead',
    content: (
      <>
        <span class="number faint">{index + 1}</span> <span class={`verb ${op}`}>{op}</span> <Address offset={offset} />{' '}
        <span class="text" title={printable(why)}>
          {printable(why)}
        </span>{' '}
        <span class="mono faint optional">{op === 'erase' ? formatSize(length) : formatBytes(operation.data, 4)}</span>
      </>
    ),
  };
}

function describeFate({ key, outcome, before, after }: Fate): Row {
  const { region } = inspection.value;
  const text = (value?: Uint8Array): string => (value ? formatValue(region, key, value, before?.type) : '—');
  return {
    content: (
      <>
        <span class="column" title={keyTitle(region, key, before)}>
          {keyName(region, key, before)}
        </span>{' '}
        <span class="column mono">{text(before?.value)}</span> <span class="column mono">{text(after)}</span>{' '}
        <Status {...FATE_LOOKS[outcome]} word={outcome} />
      </>
    ),
  };
}

function Stepper({ total }: { total: number }): VNode {
  const done = stepsDone.value;
  return (
    <span class="stepper">
      <IconButton icon="debug-reverse-continue" label="Before the boot" disabled={!done} onClick={() => goTo(0)} />
      <IconButton icon="chevron-left" label="Previous step" disabled={!done} onClick={() => goTo(done - 1)} />
      <span class="position" aria-live="polite">
        {done ? `After step ${done} of ${total}` : 'Before the boot'}
      </span>
      <IconButton icon="chevron-right" label="Next step" disabled={done === total} onClick={() => goTo(done + 1)} />
      <IconButton icon="debug-continue" label="After the boot" disabled={done === total} onClick={() => goTo(total)} />
    </span>
  );
}

export function Recovery(): VNode {
  const { boot, unknown } = inspection.value;
  const [chosen, setChosen] = useState<string>();
  const total = boot.operations.length;
  const controls = (
    <>
      {total > 0 && <Stepper total={total} />}
      <span class="text faint">Simulated on a copy; nothing is written.</span>
      <SaveButtons bytes={unknown.length ? undefined : boot.bytes} suffix="booted" />
    </>
  );
  return (
    <ToolPanel title="Next boot" controls={controls}>
      <div class="halves">
        <div>
          <div class="row heading">
            <span class="text">{count(total, 'flash operation')}</span>
            {boot.result === 'ok' ? (
              <Status icon="check" tone="ok" word="returns ok" />
            ) : (
              <Status icon="error" tone="error" word={`ends in ${boot.result}`} />
            )}
          </div>
          {!total && <Empty text="The driver neither erases nor programs anything." />}
          <Tree
            name="steps"
            label="Flash operations"
            items={boot.operations}
            describe={describeStep}
            isSelected={(_, index) => index === stepsDone.value - 1}
            selectionKey={stepsDone.value}
            onSelect={(_, index) => goTo(index + 1)}
          />
        </div>
        <div>
          <div class="row heading">
            <span class="column">Key</span> <span class="column">In the dump</span>{' '}
            <span class="column">After the boot</span>
            <span class="status" />
          </div>
          {!fates.value.length && <Empty text="No value is stored, before or after." />}
          <Tree
            name="fates"
            label="Values before and after the boot"
            items={fates.value}
            describe={describeFate}
            isSelected={({ key }) => key === chosen}
            selectionKey={chosen}
            onSelect={({ key }) => setChosen(key)}
          />
        </div>
      </div>
    </ToolPanel>
  );
}
