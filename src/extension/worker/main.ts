import { parentPort } from 'node:worker_threads';
import { InputError } from '../../dump/problem';
import { JOBS, type Jobs, type WorkerMessage } from './jobs';

const PROGRESS_EVERY_MS = 100;

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

parentPort?.on('message', ({ name, input }: { name: keyof Jobs; input: never }) => {
  let reported = Date.now();
  const report = (fraction: number): void => {
    if (Date.now() - reported < PROGRESS_EVERY_MS) return;
    reported = Date.now();
    send({ fraction });
  };
  try {
    send({ result: JOBS[name](input, report) });
  } catch (error) {
    send({
      failure: error instanceof Error ? error.message : String(error),
      isInputError: error instanceof InputError,
    });
  }
});
