import * as vscode from 'vscode';
import { EVIDENCE_WORDS } from '../analysis/evidence';
import { formatAddress, parseNumber } from '../dump/words';
import { SCHEMES } from '../schemes/registry';
import type { Scheme } from '../schemes/scheme';
import { answered } from './messages';

export async function pickScheme(title: string): Promise<Scheme> {
  const items = SCHEMES.map((scheme) => ({
    label: scheme.title,
    description: `${scheme.id} · ${EVIDENCE_WORDS[scheme.evidence]}`,
    detail: scheme.description,
    scheme,
  }));
  const options = { title, matchOnDescription: true, matchOnDetail: true, ignoreFocusOut: true };
  return (await answered(vscode.window.showQuickPick(items, options))).scheme;
}

export async function askAddress(title: string, suggested: number): Promise<number> {
  const validateInput = (text: string): string | undefined =>
    (parseNumber(text) ?? Infinity) > 0xffffffff ? 'Give an address such as 0x0800F800.' : undefined;
  const prompt = 'In bytes, as the dump holds them: on PIC24 and dsPIC33C, twice the program address.';
  const options = { title, prompt, value: formatAddress(suggested), validateInput, ignoreFocusOut: true };
  return parseNumber(await answered(vscode.window.showInputBox(options))) ?? suggested;
}
