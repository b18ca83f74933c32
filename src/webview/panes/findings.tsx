import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { count, formatAddress, printable } from '../../dump/words';
import type { Finding } from '../../schemes/findings';
import { Link } from '../controls';
import { reveal, scene } from '../scene';
import { tab } from '../state';
import { SeverityIcon } from '../status';
import { Empty } from './rows';

const AT_ONCE = 50;

function FindingCard({ finding, repeats }: { finding: Finding; repeats: boolean }): VNode {
  const { severity, message, cause, remedy, code, offset, length = 1 } = finding;
  const show = (): void => {
    if (offset === undefined) return;
    reveal({ offset, length });
    tab.value = 'Pages';
  };
  return (
    <li class={offset === undefined ? 'card' : 'card clickable'} onClick={() => getSelection()?.isCollapsed && show()}>
      <SeverityIcon severity={severity} />
      <div>
        <p>{printable(message)}</p>
        {!repeats && (
          <dl>
            <dt>Likely cause</dt>
            <dd>{cause}</dd>
            <dt>What to do</dt>
            <dd>{remedy}</dd>
          </dl>
        )}
        <p class="faint small">
          {offset !== undefined && (
            <Link label={`Show ${formatAddress(scene.value.region.base + offset)}`} onClick={show} />
          )}{' '}
          {code}
        </p>
      </div>
    </li>
  );
}

export function FindingsPane(): VNode {
  const { findings } = scene.value;
  const [most, setMost] = useState(AT_ONCE);
  if (!findings.length) return <Empty text="Nothing is wrong." />;
  return (
    <ul class="cards" aria-label="Findings">
      {findings.slice(0, most).map((finding, i) => (
        <FindingCard finding={finding} repeats={findings[i - 1]?.code === finding.code} />
      ))}
      {findings.length > most && (
        <li class="card">
          <Link
            label={`Show more of the ${count(findings.length, 'finding')}`}
            onClick={() => setMost(most + AT_ONCE)}
          />
        </li>
      )}
    </ul>
  );
}
