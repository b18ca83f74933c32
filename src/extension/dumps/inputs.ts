import * as vscode from 'vscode';
import { sameUri, watch, watchFolderOf } from '../workspace/files';
import { LAYOUT_GLOB, LAYOUT_SUFFIX } from '../workspace/layouts';

/** Calls back when one of the files changes, or any layout that is in the workspace or beside one of them. */
export function watchInputs(files: readonly vscode.Uri[], onChange: () => void): vscode.Disposable {
  const changed = (uri: vscode.Uri): void => {
    if (uri.path.endsWith(LAYOUT_SUFFIX) || files.some((file) => sameUri(file, uri))) onChange();
  };
  return vscode.Disposable.from(watch(LAYOUT_GLOB, changed), ...files.map((file) => watchFolderOf(file, changed)));
}
