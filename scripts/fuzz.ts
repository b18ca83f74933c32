// npm run fuzz [COUNT [SEED]]    checks seeded mutations of real inputs, and saves those that fail in out/fuzz/
// npm run fuzz FILE.json         replays a saved input
import { build } from 'esbuild';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { count as counted } from '../src/dump/words';
import { ROOT } from '../test/support/cli';
import { checkInput, inputAt, targetAt } from '../test/support/fuzz/targets';
import type { Fault, Job } from '../test/support/fuzz/worker';

const OUT = path.join(ROOT, 'out/fuzz');
const WORKER = path.join(OUT, 'worker.cjs');
const THREADS = Math.min(os.availableParallelism(), 8);
/** Processor time, not the clock's, so that a busy machine raises no false alarm. */
const MOST_SECONDS = 5;
const MOST_HEAP_MB = 512;
/** Typed arrays lie outside the heap, and show only in the size of the whole process. */
const MOST_MB_A_THREAD = 1024;

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs a worker to the end of its job, or until an input breaks a cap; then it gives the reason. */
function watch(job: Job, onFault: (fault: Fault) => void) {
  return new Promise<string | undefined>((resolve, reject) => {
    const worker = new Worker(WORKER, { workerData: job, resourceLimits: { maxOldGenerationSizeMb: MOST_HEAP_MB } });
    let [index, since] = [-1, 0];
    let broken: string | undefined;
    const timer = setInterval(() => {
      const now = Atomics.load(job.progress, 0);
      if (now !== index) [index, since] = [now, cpuSeconds()];
      else if (cpuSeconds() - since > MOST_SECONDS * THREADS) broken = `It took over ${MOST_SECONDS} seconds.`;
      else if (process.memoryUsage.rss() > MOST_MB_A_THREAD * THREADS * 2 ** 20) broken = 'It took too much memory.';
      if (broken) void worker.terminate();
    }, 100);
    worker.on('message', onFault);
    worker.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') broken = `It took over ${MOST_HEAP_MB} MB of heap.`;
      else reject(error);
    });
    worker.on('exit', () => {
      clearInterval(timer);
      resolve(broken);
    });
  });
}

async function fuzz(count: number, seed: number) {
  const support = path.join(ROOT, 'test/support');
  await build({
    entryPoints: [path.join(support, 'fuzz/worker.ts')],
    outfile: WORKER,
    bundle: true,
    platform: 'node',
    define: { __dirname: JSON.stringify(support) },
  });
  /** By the message without its numbers and quotations, and the place that it was thrown from. */
  const kinds = new Map<string, number>();
  const onFault = ({ index, report }: Fault) => {
    const { bytes, ...input } = inputAt(seed, index);
    const kind = [
      input.target,
      input.params && input.name,
      report.split('\n')[0].replace(/\d+|'.*/g, ''),
      /^ +at .*/m.exec(report),
    ].join();
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
    if (kinds.get(kind)! > 1) return;
    const file = path.join(OUT, `${seed}-${index}.json`);
    fs.writeFileSync(file, JSON.stringify({ report, ...input, bytes: Buffer.from(bytes).toString('base64') }));
    console.log(`${path.relative('.', file)} (${input.target}, ${input.name})\n${report.split('\n', 6).join('\n')}\n`);
  };
  const threads = Array.from({ length: THREADS }, async (_, first) => {
    const progress = new Int32Array(new SharedArrayBuffer(4)).fill(first);
    for (; progress[0] < count; progress[0] += THREADS) {
      const report = await watch({ seed, count, step: THREADS, progress }, onFault);
      if (report) onFault({ index: progress[0], report });
    }
  });
  await Promise.all(threads);

  const mix = new Map<string, number>();
  for (let index = 0; index < count; index++) mix.set(targetAt(index), (mix.get(targetAt(index)) ?? 0) + 1);
  for (const [target, inputs] of mix) console.log(`${target}: ${counted(inputs, 'input')}`);
  const faults = [...kinds.values()].reduce((sum, some) => sum + some, 0);
  console.log(
    `${counted(count, 'input')} with seed ${seed}, in ${Math.round(cpuSeconds())} s of processor time: ` +
      `${counted(faults, 'fault')} of ${counted(kinds.size, 'kind')}.`,
  );
  process.exitCode = Number(faults > 0);
}

async function replay(file: string) {
  const input = JSON.parse(fs.readFileSync(file, 'utf8'));
  await checkInput({ ...input, bytes: new Uint8Array(Buffer.from(input.bytes, 'base64')) });
  console.log('This input passes.');
}

const [first = '100000', seed = '1'] = process.argv.slice(2);
if (first.endsWith('.json')) void replay(first);
else if (/^\d{1,9}$/.test(first) && /^\d{1,9}$/.test(seed)) void fuzz(Number(first), Number(seed));
else {
  console.error('Usage: npm run fuzz [COUNT [SEED]], or npm run fuzz FILE.json');
  process.exitCode = 2;
}
