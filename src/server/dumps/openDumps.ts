// The dumps that are open as text. Arguments and results are plain data, so this can run on a thread of its own.
import { isDeepStrictEqual } from 'node:util';
import type {
  Diagnostic,
  DocumentSymbol,
  Hover,
  InlayHint,
  Position,
  Range,
  TextDocumentItem,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { chooseLayout } from '../../analysis/choose';
import { locateBytes } from '../../dump/locate';
import { InputError } from '../../dump/problem';
import { DUMP_LANGUAGES, type DumpContext } from '../protocol';
import { printedStores, type Annotated } from './annotated';
import { isSurelyDump } from './certainty';
import { hints } from './hints';
import { hover } from './hover';
import { outline } from './outline';
import { squiggles } from './squiggles';

export class OpenDumps {
  private readonly dumps = new Map<string, Annotated>();

  /** Gives its squiggles, or nothing if the text is no dump. */
  read(item: TextDocumentItem, context: DumpContext): Diagnostic[] | undefined {
    const known = this.dumps.get(item.uri);
    this.dumps.delete(item.uri);
    // A new note or a look from the view is no reason to read a large file again.
    const isSame =
      known?.document.version === item.version &&
      isDeepStrictEqual({ ...known.context, notes: [] }, { ...context, notes: [] });
    const dump = isSame ? { ...known, context } : annotate(item, context);
    if (!dump) return undefined;
    this.dumps.set(item.uri, dump);
    return squiggles(dump);
  }

  forget(uri: string): void {
    this.dumps.delete(uri);
  }

  hover(uri: string, position: Position): Hover | undefined {
    const dump = this.dumps.get(uri);
    return dump && hover(dump, position);
  }

  hints(uri: string, range: Range): InlayHint[] | undefined {
    const dump = this.dumps.get(uri);
    return dump && hints(dump, range);
  }

  outline(uri: string): DocumentSymbol[] | undefined {
    const dump = this.dumps.get(uri);
    return dump && outline(dump);
  }
}

function annotate({ uri, languageId, version, text }: TextDocumentItem, context: DumpContext): Annotated | undefined {
  try {
    const { dump, rows } = locateBytes(text, { name: context.name, byteOrder: context.byteOrder });
    const choice = chooseLayout(dump, context.offer);
    for (const row of rows) row.address += choice.chosen.shift;
    const document = TextDocument.create(uri, languageId, version, text);
    const annotated = { document, rows, choice, context, stores: printedStores(rows, choice.chosen.captures) };
    return DUMP_LANGUAGES.includes(languageId) || isSurelyDump(annotated, dump) ? annotated : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
