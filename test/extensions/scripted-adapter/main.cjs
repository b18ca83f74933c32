const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { ScriptedAdapter } = require('./adapter.cjs');

const scripted = {
  createDebugAdapterDescriptor({ configuration, workspaceFolder }) {
    const messages = new vscode.EventEmitter();
    const images = configuration.images.map((name) => fs.readFileSync(path.join(workspaceFolder.uri.fsPath, name)));
    const adapter = new ScriptedAdapter({ ...configuration, images }, (message) => messages.fire(message));
    return new vscode.DebugAdapterInlineImplementation({
      onDidSendMessage: messages.event,
      handleMessage: (request) => adapter.handle(request),
      dispose: () => messages.dispose(),
    });
  },
};

const logger = {
  createDebugAdapterTracker: ({ name, workspaceFolder }) => ({
    onWillReceiveMessage(request) {
      const log = path.join(workspaceFolder.uri.fsPath, '.vscode/requests.jsonl');
      fs.appendFileSync(log, `${JSON.stringify({ session: name, ...request })}\n`);
    },
  }),
};

exports.activate = ({ subscriptions }) => {
  subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory('scripted', scripted),
    vscode.debug.registerDebugAdapterDescriptorFactory('platformio-debug', scripted),
    vscode.debug.registerDebugAdapterTrackerFactory('*', logger),
  );
};
