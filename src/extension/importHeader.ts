// Takes key names, or a block's fields, from a C header into a layout.
import * as vscode from 'vscode';
import { InputError } from '../dump/problem';
import { decodeText } from '../dump/text';
import { count } from '../dump/words';
import { importKeys, importStructs, type Skipped } from '../layout/c/import';
import { TARGETS } from '../layout/c/targets';
import { setVariables } from '../layout/edit';
import { keyTableOf, modelOf, type Region } from '../layout/region';
import { formatKey, variableOf } from '../layout/values/describe';
import type { Variable } from '../layout/values/variable';
import { publishProblems } from './diagnostics';
import { answered, guarded, plain } from './messages';
import { Edits } from './workspace/edits';
import { nameOf, readFile } from './workspace/files';
import { findLayouts, openLayout, pickLayout } from './workspace/layouts';

interface Imported {
  variables: Record<string, Variable>;
  skipped: Skipped[];
}

async function pick<T extends vscode.QuickPickItem>(title: string, items: T[]): Promise<T> {
  return items.length === 1 ? items[0] : answered(vscode.window.showQuickPick(items, { title, ignoreFocusOut: true }));
}

export async function importHeader(given?: vscode.Uri): Promise<void> {
  const filters = { 'C headers': ['h', 'hpp', 'c'] };
  const header = given ?? (await answered(vscode.window.showOpenDialog({ title: 'A C header', filters })))[0];
  const source = decodeText(await readFile(header));
  const layouts = await findLayouts(header);
  if (!layouts.length)
    throw new InputError('There is no *.flash.yaml to import into. Open a dump and save its layout first.');
  const { uri, regions, problems } = await openLayout(await answered(pickLayout(layouts, 'Import into which layout?')));
  if (!regions.length) throw new InputError(`${nameOf(uri)}: ${problems[0].message}`);
  const { region } = await pick(
    'Into which region?',
    regions.map((one) => ({ label: plain(one.name), region: one })),
  );
  const { take } = await pick(`Import what from ${nameOf(header)}?`, [
    { label: 'Key names', detail: 'From #defines and enums', take: pickKeys },
    { label: 'The fields of a value', detail: 'From a struct, with the target’s padding', take: pickStruct },
  ]);

  const report = (skipped: Skipped[]): void =>
    publishProblems(
      header,
      skipped.map(({ name, line, reason }) => {
        return {
          code: 'header.not-understood',
          severity: 'warning',
          line,
          message: `${name ?? 'This'} was not imported. ${reason}`,
        };
      }),
    );
  const { variables, skipped } = await take(source, region, report);
  const edits = new Edits();
  await edits.apply('import', uri, (text) => setVariables(text, region.name, variables));
  const rest = skipped.length ? ` Problems lists ${count(skipped.length, 'thing')} that could not be understood.` : '';
  const message = `Imported ${count(Object.keys(variables).length, 'key')} into ${nameOf(uri)}.${rest}`;
  void vscode.window.showInformationMessage(plain(message), 'Undo').then((undo) => undo && guarded(() => edits.undo()));
}

async function pickKeys(source: string, region: Region, report: (skipped: Skipped[]) => void): Promise<Imported> {
  const { keys, skipped } = importKeys(source);
  const rules = modelOf(region).keys;
  const table = keyTableOf(region);
  report(skipped);
  const items = keys
    .filter(({ key }) => !rules.whyIllegal(key))
    .map(({ key, variable, group }) => ({
      label: plain(variable.name),
      description: plain([formatKey(region, key), group].filter(Boolean).join(' · ')),
      picked: table?.includes(Number(key)),
      entry: [key, variable] as const,
    }));
  if (!items.length) throw new InputError(`The header has no constant that could be a key of ${region.name}.`);
  const options = {
    title: 'Which of these are keys?',
    canPickMany: true,
    matchOnDescription: true,
    ignoreFocusOut: true,
  } as const;
  const picked = await answered(vscode.window.showQuickPick(items, options));
  return { variables: Object.fromEntries(picked.map(({ entry }) => entry)), skipped };
}

async function pickStruct(source: string, region: Region, report: (skipped: Skipped[]) => void): Promise<Imported> {
  const { target } = await pick(
    'Which processor is it compiled for?',
    TARGETS.map((one) => ({ label: one.title, detail: one.detail, target: one })),
  );
  const { structs, skipped } = importStructs(source, target);
  report(skipped);
  if (!structs.length)
    throw new InputError('The header has no struct that could be understood. Problems lists any that could not.');
  const { variable } = await pick(
    'Which struct?',
    structs.map((one) => ({ label: plain(one.variable.name), description: count(one.size, 'byte'), ...one })),
  );
  const known = Object.keys(region.variables);
  const keys = (known.length ? known : modelOf(region).keys.examples).map((key) => {
    return { label: plain(formatKey(region, key)), description: plain(variableOf(region, key)?.name ?? ''), key };
  });
  const { key } = await pick('Which key holds it?', keys);
  return {
    variables: { [key]: { type: undefined, ...variable, name: variableOf(region, key)?.name ?? variable.name } },
    skipped,
  };
}
