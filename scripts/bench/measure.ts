import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { ROOT } from '../../test/support/cli';

export const CLI = path.join(ROOT, 'dist/cli.js');

export function milliseconds(work: () => unknown) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The two take turns, so that a busy moment slows both. */
export const ratio = (ours: () => unknown, peer: () => unknown, rounds = 9) =>
  median(Array.from({ length: rounds }, () => milliseconds(ours) / milliseconds(peer)));

export function spawn(program: string, ...words: string[]) {
  const { error, status, stdout, stderr } = spawnSync(program, words, { maxBuffer: 2 ** 29 });
  if (error || (status ?? 2) > 1) throw error ?? new Error(`${program} ${words.join(' ')}: ${stderr}`);
  return stdout;
}

export const flashlens = (...words: string[]) => spawn(process.execPath, CLI, ...words);
export const bareNode = () => spawn(process.execPath, '-e', '0');

export function report(work: string, figure: number, most: number) {
  console.log(`${work.padEnd(76)} ${figure.toFixed(2).padStart(7)}  ${figure <= most ? 'within' : 'OVER  '} ${most}`);
  if (!(figure <= most)) process.exitCode = 1;
}
