import type { PreviewRequest } from '../../server/protocol';

const vscode = acquireVsCodeApi();

export function send(request: PreviewRequest): void {
  vscode.postMessage(request);
}

/** A click handler that shows a line of the layout. */
export function revealing(line: number): () => void {
  return () => send({ type: 'reveal', line });
}
