// Dumps in the text editor: decides when to read one, and tells the editor what has changed.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { BulkRegistration, DocumentSymbolRequest, InlayHintRequest } from 'vscode-languageserver';
import type {
  Connection,
  Diagnostic,
  Disposable,
  DocumentSymbol,
  Hover,
  InlayHint,
  Position,
  Range,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { hasHexRows } from '../../dump/glance';
import type { Feature } from '../feature';
import { DUMP_CONTEXT, DUMP_LANGUAGES, LISTING_LANGUAGES, type DumpContext } from '../protocol';
import { rangeOfLines } from './annotated';
import { diagnosticAt } from './squiggles';
import type { Ask } from './thread';

/** In milliseconds: the pause in typing before a text is read again. */
const TYPING = 250;
/** A text that was no dump, such as a growing log, is left alone for this many times as long as it took to tell. */
const REST = 4;

interface Watched {
  document: TextDocument;
  isDump: boolean;
  /** Whether the thread may hold it. */
  wasSent?: boolean;
  /** Whether it has changed since the reading under way began. */
  isStale: boolean;
  /** Settles when its latest text has been read. */
  reading?: Promise<void>;
  pause: number;
}

export class DumpFeature implements Feature {
  private readonly watched = new Map<string, Watched>();
  private providers = Promise.resolve<Disposable | undefined>(undefined);

  constructor(
    private readonly connection: Connection,
    private readonly ask: Ask,
  ) {}

  serves({ languageId }: TextDocument): boolean {
    return DUMP_LANGUAGES.includes(languageId) || LISTING_LANGUAGES.includes(languageId);
  }

  update(document: TextDocument): void {
    const file = this.watched.get(document.uri) ?? { document, isDump: false, isStale: true, pause: 0 };
    this.watched.set(document.uri, file);
    file.isStale = true;
    file.reading ??= this.keepReading(file);
  }

  close(uri: string): void {
    const file = this.watched.get(uri);
    this.watched.delete(uri);
    if (file?.wasSent) this.ask('forget', uri).catch(() => undefined);
    if (file) this.show(file, undefined);
  }

  async hover({ uri }: TextDocument, position: Position): Promise<Hover | undefined> {
    return (await this.isDump(uri)) ? this.ask('hover', uri, position) : undefined;
  }

  async inlayHints({ uri }: TextDocument, range: Range): Promise<InlayHint[] | undefined> {
    return (await this.isDump(uri)) ? this.ask('hints', uri, range) : undefined;
  }

  async symbols({ uri }: TextDocument): Promise<DocumentSymbol[] | undefined> {
    return (await this.isDump(uri)) ? this.ask('outline', uri) : undefined;
  }

  /** Waits for the latest text only if it is likely to be one, so that other text never shows "Loading…". */
  private async isDump(uri: string): Promise<boolean> {
    const file = this.watched.get(uri);
    if (file && (file.isDump || DUMP_LANGUAGES.includes(file.document.languageId))) await file.reading;
    return file?.isDump ?? false;
  }

  private async keepReading(file: Watched): Promise<void> {
    const isOpen = (): boolean => this.watched.get(file.document.uri) === file;
    while (file.isStale && isOpen()) {
      file.isStale = false;
      await setTimeout(file.pause);
      if (file.isStale) continue;
      const start = performance.now();
      const diagnostics = await this.read(file, isOpen).catch((error: unknown) => failure(file, error));
      file.pause = diagnostics ? TYPING : Math.max(TYPING, REST * (performance.now() - start));
      if (isOpen() && !file.isStale) this.show(file, diagnostics);
    }
    file.reading = undefined;
  }

  private async read(file: Watched, isOpen: () => boolean): Promise<Diagnostic[] | undefined> {
    const { uri, languageId, version } = file.document;
    const text = file.document.getText();
    if (!DUMP_LANGUAGES.includes(languageId) && !(await hasHexRows(text, setImmediate))) return undefined;
    const context = await this.connection.sendRequest<DumpContext>(DUMP_CONTEXT, { uri });
    if (!isOpen()) return undefined;
    file.wasSent = true;
    return this.ask('read', { uri, languageId, version, text }, context);
  }

  /** `diagnostics` is undefined for a text that is no dump, or is closed. */
  private show(file: Watched, diagnostics: Diagnostic[] | undefined): void {
    if (!diagnostics && !file.isDump) return;
    const { uri } = file.document;
    file.isDump = diagnostics !== undefined;
    void this.connection.sendDiagnostics({ uri, diagnostics: diagnostics ?? [] });
    this.providers = this.providers.then((old) => this.register(old)).catch(() => undefined);
  }

  /** The editor asks for an outline again only when its providers change. With no dump open there are none. */
  private async register(old?: Disposable): Promise<Disposable | undefined> {
    old?.dispose();
    const dumps = [...this.watched.values()].filter(({ isDump }) => isDump);
    const languages = new Set(dumps.map(({ document }) => document.languageId));
    if (!languages.size) return undefined;
    const documentSelector = Array.from(languages, (language) => ({ language }));
    const both = BulkRegistration.create();
    both.add(InlayHintRequest.type, { documentSelector });
    both.add(DocumentSymbolRequest.type, { documentSelector });
    return this.connection.client.register(both);
  }
}

/** Findings of an older text would be taken for this one's. */
function failure({ document, isDump }: Watched, error: unknown): Diagnostic[] | undefined {
  if (!isDump && !DUMP_LANGUAGES.includes(document.languageId)) return undefined;
  const message = `Flashlens failed while reading this dump: ${error instanceof Error ? error.message : error}`;
  return [diagnosticAt(rangeOfLines(document, 1), { code: 'flashlens.failed', severity: 'error', message })];
}
