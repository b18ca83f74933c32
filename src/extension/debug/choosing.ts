// The questions that tell Flashlens where a target's store is.
import * as vscode from 'vscode';
import { rangeOf } from '../../analysis/capture';
import { overlap, type Range } from '../../dump/memory';
import { InputError } from '../../dump/problem';
import { formatSize, hex, parseNumber, parseRange } from '../../dump/words';
import { configure } from '../../schemes/configure';
import type { Scheme } from '../../schemes/scheme';
import type { Action } from '../inspector/subject';
import { answered, plain } from '../messages';
import { pickScheme } from '../prompts';
import { findLayouts, pickLayout } from '../workspace/layouts';
import { evaluateNumber, locateVariable, mayWrite, type Variable } from './adapter/evaluate';
import type { Target } from './target';

const MOST_SCANNED = 16 * 2 ** 20;
const SUGGESTED_SCAN = 128 * 2 ** 10;

export type Offers = Record<'scan' | 'region' | 'layout', Action & { icon: string; detail: string }>;

export function offersFor(target: Target): Offers {
  return {
    scan: {
      icon: 'search',
      label: 'Search the flash…',
      detail: 'Reads a range of addresses, and detects the scheme and its parameters',
      run: () => chooseScan(target),
    },
    region: {
      icon: 'chip',
      label: 'Choose scheme and address…',
      detail: 'By address, linker symbol or C expression; also for a store that is still blank',
      run: () => chooseRegion(target),
    },
    layout: {
      icon: 'file',
      label: 'Choose a layout…',
      detail: 'A *.flash.yaml file',
      run: async () => chooseLayout(target, await findLayouts()),
    },
  };
}

export function menuEntry({ icon, label, ...rest }: Action & { icon: string }): Action {
  return { ...rest, label: `$(${icon}) ${label}` };
}

/** Asks only if the workspace does not settle it. */
export async function askWhere(target: Target): Promise<void> {
  const { regions, layout, rivals } = target.place;
  if (rivals.length) return target.state === 'stopped' ? chooseLayout(target, rivals) : undefined;
  if (regions.length || layout || target.awaitsScan) return;
  const options = { title: plain(`Where is the store in ${target.name}?`), ignoreFocusOut: true };
  await (await answered(vscode.window.showQuickPick(Object.values(offersFor(target)).map(menuEntry), options))).run();
}

async function chooseLayout(target: Target, uris: vscode.Uri[]): Promise<void> {
  const title = plain(`Which layout describes ${target.name}?`);
  const browse = async (): Promise<vscode.Uri | undefined> =>
    (await vscode.window.showOpenDialog({ title, filters: { Layouts: ['yaml'] } }))?.[0];
  await target.use({ layout: await answered(uris.length ? pickLayout(uris, title) : browse()) });
}

function scanRange(text: string): Range | undefined {
  const range = parseRange(text);
  return range && range.length <= MOST_SCANNED && range.address + range.length <= 2 ** 32 ? range : undefined;
}

async function chooseScan(target: Target): Promise<void> {
  const loaded = target.session.firmware?.memory.at(0)?.address ?? 0x08000000;
  const { address, length } = target.place.scan?.range ?? {
    address: loaded - (loaded % SUGGESTED_SCAN),
    length: SUGGESTED_SCAN,
  };
  const text = vscode.window.showInputBox({
    title: 'Search which range of flash?',
    prompt: 'The start of the part’s flash, and its size. Stores often lie in the last pages.',
    value: `${hex(address, 8)} + ${length % 1024 ? length : formatSize(length)}`,
    validateInput: (typed) =>
      scanRange(typed) ? undefined : `Give a start and up to ${formatSize(MOST_SCANNED)}, as in 0x08000000 + 64 KiB.`,
    ignoreFocusOut: true,
  });
  const scan = scanRange(await answered(text));
  if (scan) await target.use({ scan });
}

async function chooseRegion(target: Target): Promise<void> {
  const scheme = await pickScheme(plain(`Which scheme does ${target.name} use?`));
  const where = vscode.window.showInputBox({
    title: 'Where does the store start?',
    prompt: 'An address, a linker symbol or an array’s name, or a C expression whose value is the address.',
    placeHolder: '0x0800F800, _eeprom_start or &pages[0]',
    validateInput: (typed) => {
      if (!typed.trim()) return 'Give an address, a symbol or an expression.';
      return mayWrite(typed)
        ? 'An assignment or a call could change the target, so Flashlens sends neither.'
        : undefined;
    },
    ignoreFocusOut: true,
  });
  const text = (await answered(where)).trim();
  const base = parseNumber(text) ?? (await addressOf(target, text)) * (configure(scheme).bytesPerAddress ?? 1);
  await useScheme(target, scheme, base);
}

async function addressOf({ session }: Target, text: string): Promise<number> {
  const symbol = /^\w+$/.test(text) ? await session.findSymbol(text) : undefined;
  const { halt } = session.connection;
  const address = symbol ?? (halt && (await evaluateNumber(halt, `(${text})`)));
  if (address !== undefined) return address;
  throw new InputError(`The debugger ${halt ? 'gave no address for' : 'must be paused to evaluate'} ${text}.`);
}

/** `size` sets the number of pages, where the scheme allows that many. */
function useScheme(target: Target, scheme: Scheme, base: number, size?: number): Promise<void> {
  const model = configure(scheme, {}, size);
  if (base + model.size > 2 ** 32) throw new InputError(`${hex(base)} is past the end of a 32-bit address space.`);
  const region = { name: 'settings', scheme: scheme.id, base, size: model.size, params: {}, variables: {} };
  return target.use({ regions: [region] });
}

/** A layout that covers the variable knows more than the variable does, so it stays. */
export async function chooseVariable(target: Target, variable: Variable, frameId?: number): Promise<void> {
  const { session } = target;
  const { halt } = session.connection;
  const name = variable.evaluateName ?? variable.name ?? '';
  if (!halt) throw new InputError(`Pause the target, so that the debugger can say where ${name} is.`);
  const located = await locateVariable(halt, variable, frameId);
  const symbol = session.firmware?.symbols?.get(name);
  const address = located.address ?? symbol?.value;
  if (address === undefined) throw new InputError(`The debugger gave no address for ${name}.`);
  const size = located.size ?? (address === symbol?.value ? symbol.size : undefined);
  if (target.place.regions.some((region) => overlap(rangeOf(region), { address, length: size || 1 }))) return;

  const before = target.choice;
  if (size && size <= MOST_SCANNED) {
    await target.use({ scan: { address, length: size } });
    if (target.place.regions.length || !target.place.scan) return;
    // A click on the wrong variable must not cost the user the store that was on show.
    await target.use(before);
  }
  const scheme = await pickScheme(plain(`Which scheme does ${name} at ${hex(address, 8)} hold?`));
  await useScheme(target, scheme, address, size);
}
