import * as vscode from 'vscode';
import { imageFile } from '../../analysis/imageFile';
import { InputError } from '../../dump/problem';
import type { Region } from '../../layout/region';
import { answered, plain } from '../messages';
import { runJobVisibly } from '../worker/pool';
import { beside, nameOf, sameFile, stemOf, writeFile } from '../workspace/files';
import type { Desk } from './inspector';

async function saveAs(
  { subject, shown }: Desk,
  ending: string,
  make: (name: string) => Promise<Uint8Array | string>,
): Promise<void> {
  const defaultUri = beside(subject.home, `${stemOf(subject.home)}.${ending}`);
  const uri = await answered(vscode.window.showSaveDialog({ defaultUri, title: 'Save as' }));
  for (const input of [...subject.files, ...(shown.layout ? [shown.layout] : [])]) {
    if (await sameFile(uri, input))
      throw new InputError(`${nameOf(uri)} is an input, and inputs are never overwritten.`);
  }
  await writeFile(uri, await make(nameOf(uri)));
  void vscode.window.showInformationMessage(plain(`Saved ${nameOf(uri)}.`));
}

export function saveImage(
  desk: Desk,
  region: Region,
  bytes: Uint8Array,
  suffix: string,
  extension: string,
): Promise<void> {
  return saveAs(desk, `${suffix}.${extension}`, async (name) => imageFile([{ region, bytes }], name));
}

export function exportReport(desk: Desk, form: 'html' | 'csv' | 'json'): Promise<void> {
  const { title, captures, notes = [], notices } = desk.shown;
  const problems = notices.map(({ severity, text }) => ({ code: 'dump.notice', severity, message: text }));
  const ending = form === 'html' ? 'report.html' : `values.${form}`;
  return saveAs(desk, ending, () => runJobVisibly('Exporting', 'exportAs', { form, title, captures, notes, problems }));
}
