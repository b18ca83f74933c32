import { Command, InvalidArgumentError, Option } from 'commander';
import type { Capture } from '../../analysis/capture';
import { assumedNames } from '../../analysis/evidence';
import type { Harm, Outage, SweepPlan } from '../../analysis/sweep/plan';
import { sweep, type Sweep } from '../../analysis/sweep/sweep';
import { describeShare, storyOf } from '../../analysis/sweep/windows';
import { deriveWorkload } from '../../analysis/sweep/workload';
import { count, parseNumber } from '../../dump/words';
import { modelOf } from '../../layout/region';
import type { DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER, REGION } from '../options';
import { printHeading } from '../report';
import { EXIT, print, printJson } from '../terminal';
import { onlyRegion, openWrites, startingFlash } from '../workload';

type Options = DumpOptions & {
  layout: string;
  writes?: string;
  region?: string;
  torn?: boolean;
  depth: string;
  seed: number;
};

export const command = new Command('sweep')
  .description('cut power at every flash operation of a workload, and report what is lost')
  .argument('[dump]', 'the flash to start from; without one, erased flash')
  .requiredOption('--layout <file>', 'a *.flash.yaml')
  .option('--writes <file>', 'the workload; without one, the layout’s keys are written until the ring wraps')
  .option('--torn', 'also cut inside each operation')
  .addOption(new Option('--depth <cuts>', 'with 2, also cut the boot that follows').choices(['1', '2']).default('1'))
  .option('--seed <number>', 'decides which bytes and bits a torn operation reaches', parseSeed, 1)
  .addOption(REGION)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .action(run);

function parseSeed(text: string): number {
  const seed = parseNumber(text);
  if (seed === undefined) throw new InvalidArgumentError('Give a whole number.');
  return seed;
}

async function run(file: string | undefined, options: Options): Promise<void> {
  const captures = await startingFlash(file, options);
  const plans = (options.writes ? [onlyRegion(captures)] : captures).map((capture) => planFor(capture, options));
  if (options.json) return printJson({ regions: plans.map(sweepJson) });
  for (const plan of plans) {
    printHeading(file ?? options.layout, plan.region);
    printSweep(plan, judged(sweep(plan)));
  }
}

function planFor({ region, bytes }: Capture, { writes, torn = false, depth, seed }: Options): SweepPlan {
  const calls = writes ? openWrites(writes, region) : deriveWorkload(region, bytes);
  return { region, start: bytes, calls, torn, depth: depth === '2' ? 2 : 1, seed };
}

function judged(result: Sweep): Sweep {
  if (result.windows.length) process.exitCode ||= EXIT.finding;
  return result;
}

function sweepJson(plan: SweepPlan): object {
  const { region, calls, seed } = plan;
  const failures: object[] = [];
  const onFailure = (outage: Outage, harm: Harm): unknown =>
    failures.push({ kind: harm.kind, key: harm.key, story: storyOf(outage, harm), entry: outage.entry });
  const { cuts, operations, windows } = judged(sweep(plan, { onFailure }));
  return {
    ...{ name: region.name, evidence: modelOf(region).evidence, assumed: assumedNames(region) },
    ...{ writes: calls.length, operations, seed, cuts, failures },
    windows: windows.map(({ kind, sentence, failures: own, share }) => ({ kind, sentence, cuts: own, share })),
  };
}

function printSweep({ calls }: SweepPlan, { cuts, operations, windows }: Sweep): void {
  const failures = windows.reduce((sum, window) => sum + window.failures, 0);
  const over = `over ${count(calls.length, 'write')} and ${count(operations, 'flash operation')}`;
  print();
  if (!failures) return print(`The store survives all ${count(cuts, 'cut')}, ${over}.`, 'ok');
  print(`The store fails after ${failures} of ${count(cuts, 'cut')}, ${over}.`, 'error');
  for (const window of windows) {
    print();
    print(`${window.kind}: ${describeShare(window)}`, 'strong');
    print(`  ${window.sentence}`);
  }
}
