import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { blankCapture, type Capture } from '../../analysis/capture';
import type { SweepPlan } from '../../analysis/sweep/plan';
import type { CutPoints } from '../../analysis/sweep/replay';
import { InputError } from '../../dump/problem';
import type { Region } from '../../layout/region';
import type { Sweeping, SweepOptions } from '../../webview/protocol';
import { answered } from '../messages';
import { runJob } from '../worker/pool';
import { nameOf, readFile } from '../workspace/files';

/** Runs an inspector's power-cut sweep in a worker, and keeps its result. */
export class Sweeper {
  private state: Sweeping = {};
  private plan?: SweepPlan;
  private running?: vscode.CancellationTokenSource;

  constructor(private readonly show: (state: Sweeping) => void) {}

  update(change: Sweeping): void {
    this.show((this.state = { ...this.state, ...change }));
  }

  async run(capture: Capture, { torn, depth, fromErased, pickWrites }: SweepOptions): Promise<void> {
    const { region, bytes: start, unknown } = fromErased ? blankCapture(capture.region) : capture;
    if (unknown.length) throw new InputError('A sweep cannot start from flash that has unknown bytes.');
    const writes = pickWrites ? await pickWritesFile() : undefined;
    this.cancel();
    const running = (this.running = new vscode.CancellationTokenSource());
    this.update({ region: region.name, progress: 0, result: undefined, whatIf: undefined });
    try {
      const options = { token: running.token, onProgress: (progress: number) => this.update({ progress }) };
      const { plan, result } = await runJob('sweep', { region, start, torn, depth, seed: 1, writes }, options);
      this.plan = plan;
      this.update({ result: { ...result, writes: plan.calls.length } });
    } finally {
      if (this.running === running) this.update({ progress: undefined });
    }
  }

  cancel(): void {
    this.running?.cancel();
  }

  async open(cut?: CutPoints): Promise<void> {
    const { plan } = this;
    if (!cut || !plan) return this.update({ whatIf: undefined });
    const { bytes, story } = await runJob('stateAfter', { plan, cut });
    this.update({ whatIf: { cut, story, capture: { region: plan.region, bytes, unknown: [], omitted: [] } } });
  }

  /** A result says nothing about a region whose scheme or parameters have changed since. */
  forgetUnless(regions: readonly Region[]): void {
    const essence = ({ scheme, base, params }: Region): unknown => JSON.parse(JSON.stringify({ scheme, base, params }));
    const swept = this.plan?.region;
    if (!swept || regions.some((region) => isDeepStrictEqual(essence(region), essence(swept)))) return;
    this.plan = undefined;
    this.update({ result: undefined, whatIf: undefined });
  }
}

async function pickWritesFile(): Promise<{ name: string; bytes: Uint8Array }> {
  const filters = { Writes: ['yaml', 'yml', 'json', 'csv'] };
  const [uri] = await answered(vscode.window.showOpenDialog({ title: 'A list of writes', filters }));
  return { name: nameOf(uri), bytes: await readFile(uri) };
}
