const vscode = require('vscode');

exports.activate = ({ subscriptions }) => {
  const adapter = require.resolve('cdt-gdb-adapter/dist/debugTargetAdapter.js');
  subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory('test-gdb', {
      createDebugAdapterDescriptor({ configuration }) {
        // Attaching resumes the target, so the breakpoints must be there first.
        vscode.debug.addBreakpoints(configuration.breakAt.map((name) => new vscode.FunctionBreakpoint(name)));
        return new vscode.DebugAdapterExecutable(process.execPath, [adapter], { env: { ELECTRON_RUN_AS_NODE: '1' } });
      },
    }),
  );
};
