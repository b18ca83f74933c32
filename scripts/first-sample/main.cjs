// A file named on VS Code's command line would open as text, because a new window has not loaded Flashlens's editor yet.
const { commands, Uri, workspace } = require('vscode');

exports.activate = () =>
  commands.executeCommand('flashlens.open', Uri.joinPath(workspace.workspaceFolders[0].uri, 'st-an2594.hex'));
