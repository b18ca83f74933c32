import { Command } from 'commander';
import { totalLength } from '../../analysis/decode';
import { fatesOf } from '../../analysis/fates';
import { imageFile } from '../../analysis/imageFile';
import { inspect, type Inspection } from '../../analysis/inspect';
import { recoveryJson } from '../../analysis/json';
import { buildCleanImage, newestEntries, type CleanImage } from '../../analysis/rescue';
import { InputError } from '../../dump/problem';
import { count, formatAddress, formatBytes, formatSize, listOf } from '../../dump/words';
import { formatValue, keyName } from '../../layout/values/describe';
import { writeFile } from '../files';
import { forEachDump, type DumpOptions } from '../inputs';
import { AS_JSON, AT, BYTE_ORDER, LAYOUT, REGION } from '../options';
import { pickRegions } from '../regions';
import { printHeading, printNoStore, printSection, printVerdict } from '../report';
import { noteFindings, print, printJson, reportProblems } from '../terminal';

type Options = DumpOptions & { out?: string; rescue?: boolean; region?: string };
type Rescue = CleanImage & { keys: number; unchecked: string[] };

export const command = new Command('recover')
  .description('run the driver’s boot on a copy, step by step')
  .argument('<dump...>')
  .addOption(LAYOUT)
  .addOption(REGION)
  .addOption(AT)
  .addOption(BYTE_ORDER)
  .addOption(AS_JSON)
  .option('--out <file>', 'save the image after the boot: .bin, .hex, .srec or .txt')
  .option('--rescue', 'in place of that image, a clean one with the newest sound value of each key')
  .action(run);

async function run(files: string[], options: Options): Promise<void> {
  const { out, json } = options;
  if (out && files.length > 1) throw new InputError('--out takes one dump at a time.');
  await forEachDump(files, options, (file, found) => {
    const inspections = pickRegions(found.captures, options.region).map(inspect);
    const rescues = options.rescue ? inspections.map((inspection) => rescue(file, inspection)) : undefined;
    for (const { findings } of inspections) noteFindings(findings);
    if (out) {
      if (!inspections.length) throw new InputError('There is no store to save.');
      const images = inspections.map((one, i) => ({
        region: one.region,
        bytes: rescues?.[i].bytes ?? bootedBytes(one),
      }));
      writeFile(out, imageFile(images, out));
    }
    if (json) {
      const regions = inspections.map((one, i) => ({
        ...recoveryJson(one),
        rescue: rescues && { ...rescues[i], bytes: undefined },
      }));
      return printJson({ file, findings: found.dump.problems, regions });
    }
    printNoStore(file, found);
    inspections.forEach((inspection, i) => {
      printHeading(file, inspection.region);
      printVerdict(inspection);
      printBoot(inspection);
      if (rescues) printRescue(inspection, rescues[i]);
      print();
    });
    if (out) print(`Saved the ${rescues ? 'rescue image' : 'image after the boot'} as ${out}.`);
  });
}

function bootedBytes({ region, unknown, boot }: Inspection): Uint8Array {
  if (!unknown.length) return boot.bytes;
  const lack = count(totalLength(unknown), 'unknown byte');
  throw new InputError(
    `Region ${region.name} has ${lack}, so its image after the boot is not known. --rescue can save the values that are.`,
  );
}

function rescue(file: string, inspection: Inspection): Rescue {
  const { region } = inspection;
  const entries = newestEntries(inspection);
  const image = buildCleanImage(region, entries);
  if (image.result !== 'ok')
    throw new InputError(`A clean image of these values does not boot: it gives ${image.result}.`);
  reportProblems(
    file,
    image.missing.map(({ key, why }) => ({
      severity: 'warning',
      message: `The rescue image lacks ${keyName(region, key)}. ${why}`,
    })),
  );
  return {
    ...image,
    keys: entries.length - image.missing.length,
    unchecked: entries.flatMap(({ key, checked }) => (checked ? [] : key)),
  };
}

function printBoot(inspection: Inspection): void {
  const { region, boot } = inspection;
  const steps = boot.operations.map((operation, index) => [
    `${index + 1}.`,
    operation.op,
    formatAddress(region.base + operation.offset),
    operation.op === 'erase' ? formatSize(operation.length) : formatBytes(operation.data, 8),
    operation.why,
  ]);
  printSection('What the driver does', steps);
  const fates = fatesOf(inspection).map(({ key, outcome, before, after }) => {
    const [was, is] = [before?.value, after].map((value) =>
      value ? formatValue(region, key, value, before?.type) : 'nothing',
    );
    return [outcome, keyName(region, key, before), outcome === 'kept' ? was : `${was} → ${is}`];
  });
  printSection('Values after the boot', fates);
}

function printRescue({ region }: Inspection, { keys, unchecked }: Rescue): void {
  print();
  print(`The rescue image boots, and ${count(keys, 'value reads', 'values read')} back.`, 'ok');
  if (unchecked.length)
    print(
      `No checksum vouches for ${listOf(
        unchecked.map((key) => keyName(region, key)),
        10,
      )}.`,
      'warning',
    );
}
