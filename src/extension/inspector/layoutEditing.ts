// Changes to the layout that are made from the view.
import * as vscode from 'vscode';
import * as z from 'zod';
import type { Capture } from '../../analysis/capture';
import { formatSettings, formatShare } from '../../analysis/fit';
import { InputError } from '../../dump/problem';
import { layoutText, setParams, setVariables } from '../../layout/edit';
import { parseLayout } from '../../layout/parse';
import { modelOf, type Region } from '../../layout/region';
import { formatKey, keyName, variableOf } from '../../layout/values/describe';
import { TYPE_NAMES } from '../../layout/values/shape';
import type { Variable } from '../../layout/values/variable';
import { readYaml } from '../../layout/yaml';
import { formatParam } from '../../schemes/describe';
import type { Params } from '../../schemes/scheme';
import { answered, plain } from '../messages';
import { runJobVisibly } from '../worker/pool';
import { beside, nameOf, readIfPresent, stemOf } from '../workspace/files';
import { LAYOUT_SUFFIX } from '../workspace/layouts';
import type { Desk } from './inspector';

const OTHER_TYPE = 'Another type…';
const NO_TYPE = 'No type';

/** Writes the regions on show into a new layout beside the dump, which is then the one in use. */
export async function saveLayout(desk: Desk): Promise<vscode.Uri> {
  const { home } = desk.subject;
  let uri = beside(home, stemOf(home) + LAYOUT_SUFFIX);
  for (let n = 2; await readIfPresent(uri); n++) uri = beside(home, `${stemOf(home)}-${n}${LAYOUT_SUFFIX}`);
  const text = layoutText(desk.shown.captures.map(({ region }) => region));
  await desk.edit(`save ${nameOf(uri)}`, uri, () => text);
  await desk.subject.use({ layout: uri });
  void vscode.window
    .showInformationMessage(plain(`Saved ${nameOf(uri)}.`), 'Open')
    .then((open) => open && vscode.window.showTextDocument(uri));
  return uri;
}

async function changeVariable(desk: Desk, label: string, region: Region, key: string, change: Variable): Promise<void> {
  const uri = desk.shown.layout ?? (await saveLayout(desk));
  // Saving numbers the regions that share a name, so the name is looked up again.
  const { name } = desk.shown.captures.find((one) => one.region.base === region.base)?.region ?? region;
  await desk.edit(label, uri, (text) => setVariables(text, name, { [key]: change }));
}

export async function nameKey(desk: Desk, region: Region, key: string): Promise<void> {
  const options = {
    title: plain(`Name for key ${formatKey(region, key)}`),
    value: variableOf(region, key)?.name,
    ignoreFocusOut: true,
  };
  const name = (await answered(vscode.window.showInputBox(options))).trim() || undefined;
  await changeVariable(desk, `name key ${formatKey(region, key)}`, region, key, { name });
}

export async function typeKey(desk: Desk, region: Region, key: string): Promise<void> {
  const title = plain(`Type of ${keyName(region, key)}`);
  const picked = await answered(
    vscode.window.showQuickPick([...TYPE_NAMES, OTHER_TYPE, NO_TYPE], { title, ignoreFocusOut: true }),
  );
  const prompt = 'For instance i24be, u16[4] or string[16]. Enums, scales and structs go in the layout file.';
  const type = picked === OTHER_TYPE ? await answered(vscode.window.showInputBox({ title, prompt })) : picked;
  await changeVariable(desk, `set the type of ${keyName(region, key)}`, region, key, {
    type: type === NO_TYPE ? undefined : type,
  });
}

/** Goes into the layout if there is one; otherwise it holds for this dump alone. */
async function changeParams(desk: Desk, label: string, region: Region, change: Params): Promise<void> {
  if (desk.shown.layout) return desk.edit(label, desk.shown.layout, (text) => setParams(text, region.name, change));
  const params = { ...region.params, ...change };
  const { layout, problems } = parseLayout(
    JSON.stringify({ regions: [{ scheme: region.scheme, base: region.base, params }] }),
  );
  if (!layout?.regions.length) throw new InputError(problems[0].message);
  const { size } = layout.regions[0];
  const changed = { ...region, size, params: layout.regions[0].params, detected: undefined };
  await desk.subject.use({
    regions: desk.shown.captures.map((one) => (one.region.base === region.base ? changed : one.region)),
  });
}

export async function setParam(desk: Desk, region: Region, name: string, text: string): Promise<void> {
  const { value, problems } = text.trim()
    ? readYaml(text, z.unknown(), { kind: 'layout' })
    : { value: undefined, problems: [] };
  if (problems.length) throw new InputError(`${name}: ${problems[0].message}`);
  await changeParams(desk, `set ${name}`, region, { [name]: value });
}

export async function useRegion({ subject }: Desk, region: Region): Promise<void> {
  await subject.use({ regions: [region] });
}

export async function fitToDump(desk: Desk, capture: Capture): Promise<void> {
  const { conclusion, settings, candidates } = await runJobVisibly('Fitting parameters to the dump', 'fit', capture);
  if (!Object.keys(settings).length) return void vscode.window.showInformationMessage(plain(conclusion));
  const differences = (params: Params, from: Params): string =>
    formatSettings(
      Object.fromEntries(
        Object.entries(params).filter(([name, value]) => formatParam(value) !== formatParam(from[name])),
      ),
    ).join(', ');
  const [best, ...others] = candidates;
  const items = [
    {
      label: desk.shown.layout ? 'Write the best fit into the layout' : 'Use the best fit',
      description: `${formatShare(best.explained)} explained`,
      detail: plain(differences(settings, modelOf(capture.region).params) || 'The values that were assumed'),
      params: settings,
    },
    ...others.map(({ params, explained }) => ({
      label: plain(`The same, but ${differences(params, best.params)}`),
      description: `${formatShare(explained)} explained`,
      params,
    })),
  ];
  const options = { title: plain(conclusion), placeHolder: 'Choose the parameters to use', ignoreFocusOut: true };
  await changeParams(
    desk,
    'fit the parameters',
    capture.region,
    (await answered(vscode.window.showQuickPick(items, options))).params,
  );
}
