// The lines above the map: notices about the source, the verdict, and the timeline of a debug session.
import type { VNode } from 'preact';
import { describeChanges } from '../../analysis/diff';
import { printable } from '../../dump/words';
import { Button, Dropdown, Icon, Link } from '../controls';
import { ask } from '../host';
import type { Notice, Timeline } from '../protocol';
import { actual, comparison, inspection, whatIf } from '../scene';
import { tool } from '../state';
import { SeverityIcon } from '../status';

export function Notices({ notices }: { notices: Notice[] }): VNode {
  return (
    <div class="notices">
      {notices.map(({ severity, text, actions = [] }) => (
        <p class="notice" role={severity === 'error' ? 'alert' : 'note'}>
          <SeverityIcon severity={severity} />
          <span>
            {printable(text)}
            {actions.map(({ label }) => (
              <Link label={label} onClick={() => ask('runAction', label, text)} />
            ))}
          </span>
        </p>
      ))}
    </div>
  );
}

export function VerdictBanner(): VNode {
  const { verdict, values } = inspection.value;
  return (
    <div class={`verdict shade-${verdict.level}`} role="status">
      <SeverityIcon severity={verdict.level} />
      <p>{printable(verdict.text)}</p>
      {verdict.level === 'error' && values.size > 0 && (
        <Button primary label="Rescue values" onClick={() => (tool.value = 'rescue')} />
      )}
    </div>
  );
}

export function WhatIfLine(): VNode | null {
  if (!whatIf.value) return null;
  return (
    <p class="notice">
      <Icon name="beaker" tone="info" />
      <span>
        <strong>Simulated flash.</strong> {printable(whatIf.value.story)}
        <Link label="Back to the real flash" onClick={() => ask('openCut')} />
      </span>
    </p>
  );
}

export function ChangeLine(): VNode | null {
  if (!comparison.value) return null;
  const { title, changes } = comparison.value;
  return (
    <p class="notice">
      <Icon name="diff" tone="info" />
      <span>
        <span class="faint">Since {printable(title)}:</span> {describeChanges(changes)}
      </span>
    </p>
  );
}

export function TimelineBar({ stops, shown, baseline }: Timeline): VNode {
  const options = stops.toReversed().map(({ id, label }): [string, string] => [String(id), printable(label)]);
  const { region, bytes, unknown } = actual.value;
  return (
    <div class="toolbar timeline">
      <span>Showing</span>
      <Dropdown
        label="Stop to show"
        value={String(shown)}
        options={options}
        onChange={(id) => ask('showStop', Number(id))}
      />
      {stops.length > 1 && (
        <>
          <span>compared with</span>
          <Dropdown
            label="Stop to compare with"
            value={String(baseline ?? shown)}
            options={options}
            onChange={(id) => ask('showStop', shown, Number(id))}
          />
        </>
      )}
      <Button
        label="Save snapshot"
        disabled={unknown.length > 0}
        onClick={() => ask('saveImage', region, bytes, `stop-${shown}`, 'hex')}
      />
    </div>
  );
}
