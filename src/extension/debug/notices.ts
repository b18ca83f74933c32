// What the views say above the verdict: the target's state, and what stands between Flashlens and its flash.
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { Capture } from '../../analysis/capture';
import { nothingFound } from '../../analysis/detect';
import { gaps, type Range } from '../../dump/memory';
import { count, formatRange, listOf } from '../../dump/words';
import { fileNotices } from '../dumps/notices';
import type { ActiveNotice } from '../inspector/subject';
import { nameOf } from '../workspace/files';
import { canReadMemory } from './adapter/dialects';
import { toolsOf } from './adapter/launch';
import type { Reading } from './adapter/readMemory';
import { offersFor } from './choosing';
import { hintsFor } from './hints';
import { rangesToRead } from './ranges';
import type { Target } from './target';
import { stopName } from './timeline';

/** There is one in every state, so that the view does not jump at each step. */
export function stateText({ state, snapshots, attempt }: Target): string {
  const last = snapshots.at(-1);
  if (state === 'ended') return `The session has ended. ${last ? 'This is the last snapshot.' : 'No flash was read.'}`;
  if (state === 'running') {
    return `The target is running. ${last ? 'This is the last stop that was read.' : 'Its flash is read when it stops.'}`;
  }
  if (state === 'reading') return `Reading the flash…${last ? ` This is still ${stopName(last)}.` : ''}`;
  if (!last) return 'The target is stopped.';
  return attempt?.reading?.memory.length
    ? 'The target is stopped; the verdict assumes a power cut now.'
    : `The target is stopped, but this is still ${stopName(last)}.`;
}

export function troubleNotices(target: Target): ActiveNotice[] {
  const { connection } = target.session;
  if (canReadMemory(connection)) return [...placeNotices(target), ...readNotices(target)];
  const text = `The debug adapter ${connection.type} does not offer to read memory. Save a dump with the probe’s own tool, and open that.`;
  return [{ severity: 'error', text }];
}

function placeNotices(target: Target): ActiveNotice[] {
  const { state, place, attempt, awaitsScan } = target;
  const { regions, layout, rivals, scan } = place;
  const offers = offersFor(target);
  const lost = (text: string): ActiveNotice[] => [
    { severity: 'warning', text, actions: state === 'ended' ? [] : Object.values(offers) },
  ];
  // Symbols and rival layouts are settled at the first stop.
  const isEarly = !attempt && !regions.length && state !== 'ended';
  if (layout) {
    const problems = layout.problems.filter(({ code }) => !isEarly || code !== 'layout.unknown-symbol');
    const text = `${count(rivals.length, 'layout')} fit this target; this is ${nameOf(layout.uri)}.`;
    const rivalry: ActiveNotice[] = rivals.length ? [{ severity: 'warning', text, actions: [offers.layout] }] : [];
    return [...fileNotices(layout.uri, problems, () => (regions.length ? [] : [offers.scan])), ...rivalry];
  }
  if (regions.length || awaitsScan || state === 'reading' || (isEarly && rivals.length)) return [];
  if (rivals.length) return lost(`The workspace has ${count(rivals.length, 'layout')}, and none is known to fit.`);
  if (!scan) return lost('No layout says where the store is.');
  const missed = unreadText([scan.range], scan.reading);
  if (missed && !scan.reading.memory.length) return lost(missed);
  const searched = `${formatRange(scan.range.address, scan.range.length)} was searched.`;
  return lost([searched, missed, nothingFound(scan.candidates)].filter(Boolean).join(' '));
}

function readNotices(target: Target): ActiveNotice[] {
  const { attempt, place, refusals, state } = target;
  const actions = state === 'stopped' ? [{ label: 'Read again', run: () => target.reload() }] : [];
  const unread = attempt?.error ?? (attempt?.reading && unreadText(place.ranges, attempt.reading));
  const givenUp = refusals.hasGivenUp ? ' After several refusals, Flashlens has stopped asking for them.' : '';
  const notices: ActiveNotice[] = unread ? [{ severity: 'warning', text: unread + givenUp, actions }] : [];
  if (isDeepStrictEqual(place.ranges, rangesToRead(place.regions))) return notices;
  const text = 'The store runs past the end of the flash that the layout’s device has. What lies beyond is not read.';
  return [...notices, { severity: 'warning', text }];
}

function unreadText(ranges: readonly Range[], { memory, failure }: Reading): string | undefined {
  const missing = ranges.flatMap((range) => gaps(memory, range));
  if (!missing.length) return undefined;
  const where = listOf(
    missing.map(({ address, length }) => formatRange(address, length)),
    3,
  );
  if (failure?.kind === 'unanswered') return `The debugger stopped answering, so the bytes at ${where} are unknown.`;
  const said = failure ? ` It said: “${failure.message.slice(0, 200).trim()}”` : '';
  return `The debugger did not give the bytes at ${where}.${said}`;
}

/** `captures` are those of the newest snapshot. */
export function hintNotices({ session, place, snapshots, attempt }: Target, captures: Capture[]): ActiveNotice[] {
  if (place.regions.length && !attempt && !snapshots.length) return [];
  const hints = hintsFor({
    tools: toolsOf(session.connection),
    regions: place.regions,
    captures,
    hasNeverChanged: snapshots.length > 1 && snapshots.every(({ memory }) => memory === snapshots[0].memory),
    firmware: session.firmware?.memory ?? [],
  });
  return hints.map(({ command, ...hint }) => ({
    ...hint,
    actions: command ? [{ label: 'Copy', run: () => vscode.env.clipboard.writeText(command) }] : [],
  }));
}
