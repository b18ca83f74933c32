// The files that open documents refer to: read through the client, kept while unchanged, and watched.
import { DidChangeWatchedFilesNotification, type Connection, type Disposable } from 'vscode-languageserver';
import { URI, Utils } from 'vscode-uri';
import { InputError } from '../dump/problem';
import { READ_FILE, type ReadFileParams, type ReadFileResult } from './protocol';

interface KnownFile {
  /** The documents that have read it. */
  readers: Set<string>;
  watcher: Promise<Disposable | undefined>;
  stamp?: string;
  bytes?: Uint8Array;
}

export class Files {
  private readonly known = new Map<string, KnownFile>();

  constructor(
    private readonly connection: Connection,
    onChange: (reader: string) => void,
  ) {
    connection.onDidChangeWatchedFiles(({ changes }) => {
      for (const { uri } of changes) {
        const file = this.known.get(URI.parse(uri).toString());
        if (file) file.stamp = undefined;
        file?.readers.forEach((reader) => onChange(reader));
      }
    });
  }

  /** `path` is relative to the document `reader`. An unchanged file gives the same array again. */
  async read(reader: string, path: string): Promise<Uint8Array> {
    const uri = resolve(reader, path);
    const params: ReadFileParams = { uri: uri.toString() };
    const file = this.known.get(params.uri) ?? { readers: new Set(), watcher: this.watch(uri) };
    this.known.set(params.uri, file);
    file.readers.add(reader);
    const result = await this.connection.sendRequest<ReadFileResult>(READ_FILE, { ...params, stamp: file.stamp });
    if ('failure' in result) throw new InputError(result.failure);
    if (result.base64 !== undefined) file.bytes = new Uint8Array(Buffer.from(result.base64, 'base64'));
    file.stamp = result.stamp;
    return file.bytes ?? new Uint8Array();
  }

  /** Stops watching for a document all but the paths that it still needs. */
  release(reader: string, kept: readonly string[] = []): void {
    const needed = new Set(kept.map((path) => resolve(reader, path).toString()));
    for (const [uri, { readers, watcher }] of this.known) {
      if (!needed.has(uri)) readers.delete(reader);
      if (readers.size) continue;
      this.known.delete(uri);
      void watcher.then((registration) => registration?.dispose());
    }
  }

  /** Where a client cannot watch, the file is still read anew at the next edit. */
  private async watch(uri: URI): Promise<Disposable | undefined> {
    const pattern = Utils.basename(uri).replace(/[*?[\]{}]/g, '?');
    const watchers = [{ globPattern: { baseUri: Utils.dirname(uri).toString(), pattern } }];
    return this.connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  }
}

function resolve(reader: string, path: string): URI {
  const forward = path.replaceAll('\\', '/');
  return Utils.resolvePath(Utils.dirname(URI.parse(reader)), /^[a-z]:\//i.test(forward) ? `/${forward}` : forward);
}
