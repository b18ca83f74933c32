// `flashlens validate` as a task. It ends with status 1 on an error, which stops a launch that waits for it.
import * as vscode from 'vscode';
import { findLayouts } from '../workspace/layouts';

const TYPE = 'flashlens';

interface Definition extends vscode.TaskDefinition {
  layout: string;
  firmware?: string[];
  previous?: string;
}

export function registerTasks(context: vscode.ExtensionContext): vscode.Disposable {
  const command = context.asAbsolutePath('dist/task.js');
  const taskFor = (definition: Definition, scope: vscode.Task['scope']): vscode.Task => {
    const { firmware = [], previous } = definition;
    // The problem matcher takes paths as relative: letting it look for each file is so slow that it loses lines.
    const layout = definition.layout.replace(/^\$\{workspaceFolder\}[\\/]/, '');
    const options = [...firmware.map((file) => `--firmware=${file}`), ...(previous ? [`--previous=${previous}`] : [])];
    // VS Code's own Node runs it, so the user needs none.
    const execution = new vscode.ProcessExecution(process.execPath, [command, 'validate', ...options, '--', layout], {
      env: { ELECTRON_RUN_AS_NODE: '1' },
    });
    const task = new vscode.Task(
      definition,
      scope ?? vscode.TaskScope.Workspace,
      `validate ${layout}`,
      TYPE,
      execution,
      '$flashlens',
    );
    task.presentationOptions = { echo: false, clear: true };
    return task;
  };
  return vscode.tasks.registerTaskProvider(TYPE, {
    provideTasks: async () =>
      (await findLayouts()).map((uri) =>
        taskFor(
          { type: TYPE, layout: vscode.workspace.asRelativePath(uri, false) },
          vscode.workspace.getWorkspaceFolder(uri),
        ),
      ),
    resolveTask: ({ definition, scope }) =>
      typeof definition.layout === 'string' ? taskFor(definition as Definition, scope) : undefined,
  });
}
