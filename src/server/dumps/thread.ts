// Dumps are read on a thread of their own, so that a large one never holds up the rest of the server.
import { Worker, type MessagePort } from 'node:worker_threads';
import {
  createMessageConnection,
  PortMessageReader,
  PortMessageWriter,
  type MessageConnection,
} from 'vscode-languageserver/node';
import { OpenDumps } from './openDumps';

type Method = keyof OpenDumps;

/** Calls a method of the `OpenDumps`, wherever they are. */
export type Ask = <Name extends Method>(
  name: Name,
  ...args: Parameters<OpenDumps[Name]>
) => Promise<ReturnType<OpenDumps[Name]>>;

const CALL = 'call';

export function askHere(): Ask {
  const dumps = new OpenDumps();
  return async (name, ...args) => Reflect.apply(dumps[name], dumps, args);
}

/** `script` calls `answerParent` when it runs as a worker. It starts at the first call, and again after a crash. */
export function askThread(script: string): Ask {
  let thread: MessageConnection | undefined;
  const start = (): MessageConnection => {
    const worker = new Worker(script);
    const connection = connect(worker);
    worker.on('exit', () => {
      thread = undefined;
      connection.dispose();
    });
    return connection;
  };
  return async (name, ...args) => {
    const { result } = await (thread ??= start()).sendRequest<{ result: never }>(CALL, { name, args });
    return result;
  };
}

export function answerParent(port: MessagePort): void {
  const ask = askHere();
  connect(port).onRequest(CALL, async ({ name, args }: { name: Method; args: Parameters<OpenDumps[Method]> }) => {
    // A bare undefined would arrive as null.
    return { result: await ask(name, ...args) };
  });
}

function connect(port: MessagePort | Worker): MessageConnection {
  const connection = createMessageConnection(new PortMessageReader(port), new PortMessageWriter(port));
  connection.listen();
  return connection;
}
