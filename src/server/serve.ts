// Hands each request to the feature that serves its document.
import { CodeActionKind, TextDocuments, TextDocumentSyncKind, type Connection } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { DumpFeature } from './dumps/feature';
import { askHere } from './dumps/thread';
import type { Feature } from './feature';
import { Files } from './files';
import { LayoutFeature } from './layouts/feature';
import { DUMP_CONTEXT_CHANGED } from './protocol';

export function serve(connection: Connection, askDumps = askHere()): void {
  const documents = new TextDocuments(TextDocument);
  const update = (uri: string): void => route(uri, (feature, document) => feature.update(document));
  const files = new Files(connection, update);
  const features: Feature[] = [new LayoutFeature(connection, files), new DumpFeature(connection, askDumps)];

  function route<T>(uri: string, answer: (feature: Feature, document: TextDocument) => T): T | undefined {
    const document = documents.get(uri);
    const feature = document && features.find((one) => one.serves(document));
    return feature && answer(feature, document);
  }

  connection.onInitialize(() => ({
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      hoverProvider: true,
      completionProvider: { triggerCharacters: [' ', '{', '['] },
      codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
    },
  }));
  documents.onDidChangeContent(({ document }) => update(document.uri));
  connection.onNotification(DUMP_CONTEXT_CHANGED, ({ uri }: { uri: string }) => update(uri));
  documents.onDidClose(({ document }) => {
    features.find((feature) => feature.serves(document))?.close(document.uri);
    files.release(document.uri);
  });
  connection.onHover(({ textDocument, position }) =>
    route(textDocument.uri, (feature, document) => feature.hover?.(document, position)),
  );
  connection.onCompletion(({ textDocument, position, context }) => {
    const items = route(textDocument.uri, (feature, document) => feature.complete?.(document, position));
    // A list that opens by itself on a line's indentation would take the next Enter.
    const typed = documents.get(textDocument.uri)?.getText({ start: { ...position, character: 0 }, end: position });
    return context?.triggerCharacter === ' ' && !/[:,{-] $/.test(typed ?? '') ? [] : items;
  });
  connection.onCodeAction(({ textDocument, range }) =>
    route(textDocument.uri, (feature, document) => feature.codeActions?.(document, range)),
  );
  connection.languages.inlayHint.on(({ textDocument, range }) =>
    route(textDocument.uri, (feature, document) => feature.inlayHints?.(document, range)),
  );
  connection.onDocumentSymbol(({ textDocument }) =>
    route(textDocument.uri, (feature, document) => feature.symbols?.(document)),
  );
  documents.listen(connection);
  connection.listen();
}
