// Every status has an icon and a word besides its colour.
import type { VNode } from 'preact';
import type { Verdict } from '../analysis/verdict';
import type { Severity } from '../dump/problem';
import { count, printable } from '../dump/words';
import type { Page, PageRole, RecordStatus } from '../schemes/store';
import { Icon } from './controls';

/** A colour by meaning; the style sheet maps it to the theme's. */
export type Tone = 'ok' | 'info' | 'warning' | 'error' | 'faint';
type Look = { icon: string; tone: Tone };

export const RECORD_LOOKS: Record<RecordStatus, Look> = {
  current: { icon: 'check', tone: 'ok' },
  superseded: { icon: 'history', tone: 'faint' },
  deleted: { icon: 'trash', tone: 'faint' },
  incomplete: { icon: 'debug-disconnect', tone: 'warning' },
  corrupt: { icon: 'close', tone: 'error' },
  internal: { icon: 'gear', tone: 'faint' },
  unknown: { icon: 'question', tone: 'warning' },
};

export const PAGE_LOOKS: Record<PageRole, Look> = {
  live: { icon: 'database', tone: 'ok' },
  receiving: { icon: 'arrow-down', tone: 'info' },
  retired: { icon: 'archive', tone: 'faint' },
  spare: { icon: 'circle-large-outline', tone: 'faint' },
  damaged: { icon: 'close', tone: 'error' },
};

export function Status({ icon, tone, word }: Look & { word: string }): VNode {
  return (
    <span class="status">
      <Icon name={icon} tone={tone} />
      <span class={tone === 'faint' ? 'faint' : ''}>{word}</span>
    </span>
  );
}

export function RecordMark({ status }: { status: RecordStatus }): VNode {
  return <Status {...RECORD_LOOKS[status]} word={status} />;
}

export function PageMark({ page }: { page: Page }): VNode {
  return <Status {...PAGE_LOOKS[page.role]} word={printable(page.status)} />;
}

export function SeverityIcon({ severity }: { severity: Severity | Verdict['level'] }): VNode {
  return (
    <span class="severity" role="img" aria-label={severity}>
      <Icon name={severity === 'ok' ? 'pass' : severity} tone={severity} />
    </span>
  );
}

export function shareUsed({ used, length }: Page): string {
  if (used === length) return 'full';
  return used && used * 100 < length ? '<1% used' : `${Math.floor((100 * used) / length)}% used`;
}

export function pageSummary(page: Page): string {
  return `${count(page.records.length, 'record')}, ${shareUsed(page)}`;
}
