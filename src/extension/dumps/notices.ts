// What the view says above the verdict about the files behind it.
import * as vscode from 'vscode';
import { nothingFound } from '../../analysis/detect';
import { bySeverity, type Problem } from '../../dump/problem';
import { count } from '../../dump/words';
import type { Action, ActiveNotice } from '../inspector/subject';
import { nameOf } from '../workspace/files';
import type { Found } from './findRegions';

const MOST_PROBLEMS = 3;

type Offers = Record<'region' | 'layout' | 'address' | 'byteOrder', Action>;

/** The worst few of a file's problems, each with a way to its line. */
export function fileNotices(
  uri: vscode.Uri | undefined,
  problems: readonly Problem[],
  remedies: (problem: Problem) => Action[] = () => [],
): ActiveNotice[] {
  const notices = problems.toSorted(bySeverity).map((problem): ActiveNotice => {
    const { severity, line, message } = problem;
    const selection = new vscode.Range((line ?? 1) - 1, 0, (line ?? 1) - 1, 0);
    const open =
      uri && line ? [{ label: 'Go to line', run: () => vscode.window.showTextDocument(uri, { selection }) }] : [];
    const place = [uri && nameOf(uri), line && `line ${line}`].filter(Boolean).join(', ');
    return { severity, text: place ? `${place}: ${message}` : message, actions: [...open, ...remedies(problem)] };
  });
  if (notices.length <= MOST_PROBLEMS) return notices;
  const text = `${count(notices.length - MOST_PROBLEMS, 'more problem')} in that file.`;
  const showAll = {
    label: 'Show Problems',
    run: () => vscode.commands.executeCommand('workbench.actions.view.problems'),
  };
  return [...notices.slice(0, MOST_PROBLEMS), { severity: 'info', text, actions: uri && [showAll] }];
}

export function foundNotices(uri: vscode.Uri | undefined, found: Found, offers: Offers): ActiveNotice[] {
  const remedies = ({ code }: Problem): Action[] => {
    if (code.includes('byte-order')) return [offers.byteOrder];
    return ['dump.base-assumed', 'dump.region-missing', 'dump.unplaced'].includes(code) ? [offers.address] : [];
  };
  const notices = fileNotices(uri, found.problems, remedies);
  if (found.layout) notices.push(...fileNotices(found.layout.uri, found.layout.problems));
  for (const { layout, attempt } of found.rejected.slice(0, MOST_PROBLEMS)) {
    const why = attempt.problems.findLast(({ code }) =>
      ['dump.region-missing', 'dump.unplaced'].includes(code),
    )?.message;
    const text = `${nameOf(layout.uri)} does not fit. ${why ?? 'The dump holds no byte of its regions.'}`;
    notices.push(...fileNotices(layout.uri, layout.problems));
    if (layout.regions.length) notices.push({ severity: 'warning', text, actions: [offers.address] });
  }
  if (found.rivals.length && found.layout) {
    const text = `${count(found.rivals.length, 'layout')} fit this dump; this is ${nameOf(found.layout.uri)}.`;
    notices.push({ severity: 'warning', text, actions: [offers.layout] });
  }
  if (found.candidates && found.addresses === 'none' && found.captures.length && !found.isMoved) {
    notices.push({
      severity: 'info',
      text: 'The dump holds no addresses, so these count from its first byte.',
      actions: [offers.address],
    });
  }
  if (found.candidates && !found.captures.length) {
    notices.push({
      severity: 'warning',
      text: nothingFound(found.candidates),
      actions: [offers.region, offers.layout],
    });
  }
  return notices;
}
