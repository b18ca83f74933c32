import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { folderWith, ROOT } from '../../support/cli';

const WORKER = `
const { parentPort } = require('node:worker_threads');
parentPort.on('message', ({ name }) => {
  if (name === 'throws') throw new Error('out of memory');
  if (name === 'exits') process.exit(3);
  if (name === 'spins') for (;;);
  parentPort.postMessage({ result: name });
});`;

describe('the worker pool', () => {
  const { folder } = folderWith({
    'worker.js': WORKER,
    'node_modules/vscode/index.js': 'exports.CancellationError = class extends Error { name = "Canceled"; };',
  });
  const outfile = path.join(folder, 'pool.js');
  const entryPoints = [path.join(ROOT, 'src/extension/worker/pool.ts')];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', external: ['vscode'] });
  const { runJob, stopWorkers } = createRequire(outfile)(outfile);
  after(stopWorkers);

  it('says why a worker crashed, and runs the next job in a new one', async () => {
    await assert.rejects(runJob('throws'), /worker stopped \(out of memory\)\. No file was changed/);
    await assert.rejects(runJob('exits'), /exit code 3/);
    assert.equal(await runJob('works'), 'works');
  });

  it('cancels a job that never yields', async () => {
    const token = { onCancellationRequested: (cancel: () => void) => void setTimeout(cancel, 50) };
    await assert.rejects(runJob('spins', undefined, { token }), { name: 'Canceled' });
    assert.equal(await runJob('works'), 'works');
  });
});
