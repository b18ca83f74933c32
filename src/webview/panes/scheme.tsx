// The scheme in use: its evidence, its assumptions, the parameter form, and what else detection considered.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { assumedNames, EVIDENCE_WORDS } from '../../analysis/evidence';
import { formatAddress, formatSize, listOf } from '../../dump/words';
import { modelOf, type Region } from '../../layout/region';
import { describeParams, formatParam, type ParamDescription } from '../../schemes/describe';
import { Button, Dropdown, Link, TextField } from '../controls';
import { ask, content } from '../host';
import { actual } from '../scene';
import { Status } from '../status';

function ParamRow({ region, param }: { region: Region; param: ParamDescription }): VNode {
  const { name, description, choices } = param;
  const { params, assumptions } = modelOf(region);
  const input = {
    label: name,
    value: formatParam(params[name]),
    onChange: (text: string) => ask('setParam', region, name, text),
  };
  return (
    <div class="param">
      <span class="mono">{name}</span>
      {choices?.length === 1 ? (
        <span class="mono">{input.value}</span>
      ) : choices && input.value ? (
        <Dropdown {...input} options={choices.map((one) => [formatParam(one), formatParam(one)])} />
      ) : (
        <TextField {...input} />
      )}
      <span class="faint">
        {assumedNames(region).includes(name) && <Status icon="question" tone="warning" word="Assumed." />}{' '}
        {assumptions.find((one) => one.param === name)?.text ?? description}
      </span>
    </div>
  );
}

function Detection({ region }: { region: Region }): VNode | null {
  if (!region.detected) return null;
  const { why, assumed } = region.detected;
  const others = (content.value?.candidates ?? []).filter(
    (one) => one.detected.why !== why || one.base !== region.base || one.scheme !== region.scheme,
  );
  return (
    <section>
      <h3>Why this was detected</h3>
      <p>{why}</p>
      {assumed.length > 0 && <p class="faint">The bytes cannot tell: {listOf(assumed, Infinity)}.</p>}
      <h3>Runners-up</h3>
      {!others.length && <p class="faint">Nothing else fits.</p>}
      {others.slice(0, 8).map((other) => (
        <p>
          <Link
            label={`${modelOf(other).scheme.title} at ${formatAddress(other.base)}, ${formatSize(other.size)}`}
            onClick={() => ask('useRegion', other)}
          />{' '}
          <span class="faint">
            {other.detected.confidence} confidence. {other.detected.why}
          </span>
        </p>
      ))}
    </section>
  );
}

export function SchemePane(): VNode {
  const { region } = actual.value;
  const { scheme, evidence, assumptions } = modelOf(region);
  const params = useMemo(() => describeParams(scheme), [scheme]);
  const general = assumptions.filter(({ param }) => !param);
  return (
    <div class="sheet">
      <section>
        <h3>
          {scheme.title}, {EVIDENCE_WORDS[evidence]}
        </h3>
        <p class="faint">
          {scheme.description}. {formatSize(region.size)} at {formatAddress(region.base)}.
        </p>
        {assumptions.some(({ alternatives }) => alternatives?.length) && (
          <p>
            <Button label="Fit to this dump" onClick={() => ask('fit', actual.value)} />
          </p>
        )}
      </section>
      <Detection region={region} />
      <section>
        <h3>Parameters</h3>
        {params.map((param) => (
          <ParamRow key={param.name} region={region} param={param} />
        ))}
      </section>
      {general.length > 0 && (
        <section>
          <h3>Also assumed</h3>
          {general.map(({ text }) => (
            <p>{text}</p>
          ))}
        </section>
      )}
    </div>
  );
}
