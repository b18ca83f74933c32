// Checks a share of the inputs, and shows the thread that watches it which one it is on.
import { parentPort, workerData } from 'node:worker_threads';
import { checkInput, inputAt } from './targets';

export interface Job {
  seed: number;
  count: number;
  step: number;
  /** The index of the input under way, and at first the one to start with. */
  progress: Int32Array;
}

export interface Fault {
  index: number;
  report: string;
}

async function work({ seed, count, step, progress }: Job) {
  for (let index = progress[0]; index < count; Atomics.store(progress, 0, (index += step))) {
    const input = inputAt(seed, index);
    await checkInput(input).catch((error) => parentPort!.postMessage({ index, report: error.stack ?? String(error) }));
  }
}

void work(workerData);
