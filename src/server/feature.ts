import type { CodeAction, CompletionItem, Hover, Position, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';

/** What the server does for one kind of document. */
export interface Feature {
  serves(document: TextDocument): boolean;
  /** It was opened or edited, or a file that it read has changed. */
  update(document: TextDocument): void;
  close(uri: string): void;
  hover?(document: TextDocument, position: Position): Hover | undefined;
  complete?(document: TextDocument, position: Position): CompletionItem[];
  codeActions?(document: TextDocument, range: Range): Promise<CodeAction[]>;
}
