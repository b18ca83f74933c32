import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';

const extension = vscode.extensions.getExtension('flashlens.flashlens')!;
const inWorkspace = (name: string) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0].uri, name);
const activeInput = () => vscode.window.tabGroups.activeTabGroup.activeTab?.input as vscode.TabInputCustom;

describe('the extension in its host', () => {
  afterEach(() => vscode.commands.executeCommand('workbench.action.closeAllEditors'));

  it('stays asleep until it is needed', async () => {
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ content: 'int main;', language: 'c' }),
    );
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
    assert.equal(extension.isActive, false);
  });

  it('does not take over .hex files, but opens one on request', async () => {
    await vscode.commands.executeCommand('vscode.open', inWorkspace('unit.hex'));
    await eventually(() => assert.ok(activeInput() instanceof vscode.TabInputText));
    await vscode.commands.executeCommand('flashlens.open', inWorkspace('unit.hex'));
    await eventually(() => assert.equal(activeInput().viewType, 'flashlens.dump'));
  });

  it('registers every command that it declares', async () => {
    const registered = await vscode.commands.getCommands();
    const declared = extension.packageJSON.contributes.commands.map(({ command }: { command: string }) => command);
    assert.deepEqual(
      declared.filter((id: string) => !registered.includes(id)),
      [],
    );
  });

  it('lists a broken dump’s line in Problems while it is open', async () => {
    const uri = inWorkspace('broken.hex');
    const lines = () =>
      vscode.languages
        .getDiagnostics(uri)
        .flatMap(({ message, range }) => (/checksum/.test(message) ? range.start.line : []));
    await vscode.commands.executeCommand('flashlens.open', uri);
    await eventually(() => assert.deepEqual(lines(), [1]));
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
    await eventually(() => assert.deepEqual(lines(), []));
  });

  it('opens a copy of a sample', async () => {
    await vscode.commands.executeCommand('flashlens.openSample', 'zephyr-nvs');
    await eventually(() => assert.match(activeInput().uri.path, /globalStorage.*zephyr-nvs\.hex$/));
  });

  it('completes a layout through the language server', async () => {
    const { document } = await vscode.window.showTextDocument(inWorkspace('board.flash.yaml'));
    const position = document.positionAt(document.getText().indexOf('st-an2594'));
    await eventually(async () => {
      const { items } = await vscode.commands.executeCommand<vscode.CompletionList>(
        'vscode.executeCompletionItemProvider',
        document.uri,
        position,
      );
      assert.ok(items.some(({ label }) => JSON.stringify(label).includes('zephyr-nvs')));
    });
  });
});
