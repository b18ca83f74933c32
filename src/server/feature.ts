import type {
  CodeAction,
  CompletionItem,
  DocumentSymbol,
  Hover,
  InlayHint,
  Position,
  Range,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';

/** What the server does for one kind of document. */
export interface Feature {
  serves(document: TextDocument): boolean;
  /** It was opened or edited, or a file that it read has changed. */
  update(document: TextDocument): void;
  close(uri: string): void;
  hover?(document: TextDocument, position: Position): Hover | undefined | Promise<Hover | undefined>;
  complete?(document: TextDocument, position: Position): CompletionItem[];
  codeActions?(document: TextDocument, range: Range): Promise<CodeAction[]>;
  /** A feature that has these two registers them with the client itself, for the documents that need them. */
  inlayHints?(document: TextDocument, range: Range): Promise<InlayHint[] | undefined>;
  symbols?(document: TextDocument): Promise<DocumentSymbol[] | undefined>;
}
