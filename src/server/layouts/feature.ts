// `*.flash.yaml`: findings while typing, with hovers, completion and quick fixes.
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { CodeAction, CompletionItem, Connection, Hover, Position, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { pictureOf } from '../../analysis/validate/picture';
import { Simulations } from '../../analysis/validate/simulations';
import { checkDrivers, checkLayout, type Validation } from '../../analysis/validate/validate';
import type { Feature } from '../feature';
import type { Files } from '../files';
import { LAYOUT_LANGUAGE, PICTURE, type PictureParams } from '../protocol';
import { diagnosticOf } from '../text';
import { complete } from './completion';
import { quickFixes } from './fixes';
import { hover } from './hover';

/** In milliseconds: the pause in typing before a check, the longest that it holds up a request, and its patience. */
const TIMES = { typing: 150, slice: 15, beforeQuickFindings: 200 };
const MOST_DIAGNOSTICS = 1000;

/** Ends the check of a text that has changed since. */
class Overtaken extends Error {}

interface Check {
  /** Settles with the first findings that are published, or when the check is overtaken. */
  published: Promise<void>;
  validation?: Validation;
}

export class LayoutFeature implements Feature {
  private readonly checks = new Map<string, Check>();
  private readonly simulations = new Simulations();

  constructor(
    private readonly connection: Connection,
    private readonly files: Files,
  ) {}

  serves(document: TextDocument): boolean {
    return document.languageId === LAYOUT_LANGUAGE;
  }

  update(document: TextDocument): void {
    let settle = (): void => undefined;
    const check: Check = { published: new Promise((resolve) => (settle = resolve)) };
    this.checks.set(document.uri, check);
    this.run(document, check, settle)
      .catch((error: unknown) => error instanceof Overtaken || this.showFailure(document.uri, error))
      .finally(settle);
  }

  close(uri: string): void {
    this.checks.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  hover(document: TextDocument, position: Position): Hover | undefined {
    return hover(document, position, this.checks.get(document.uri)?.validation?.scene);
  }

  complete(document: TextDocument, position: Position): CompletionItem[] {
    return complete(document, position);
  }

  async codeActions(document: TextDocument, range: Range): Promise<CodeAction[]> {
    const check = this.checks.get(document.uri);
    await check?.published;
    if (check !== this.checks.get(document.uri)) return this.codeActions(document, range);
    return check?.validation ? quickFixes(document, range, check.validation.findings) : [];
  }

  private async run(document: TextDocument, check: Check, onPublished: () => void): Promise<void> {
    const { uri } = document;
    const goOn = (): void => {
      if (this.checks.get(uri) !== check) throw new Overtaken();
    };
    await setTimeout(TIMES.typing);
    goOn();
    const paths: string[] = [];
    const readFile = (path: string): Promise<Uint8Array> => (paths.push(path), this.files.read(uri, path));
    const validation = await checkLayout(document.getText(), { readFile });
    goOn();
    if (validation.scene) this.files.release(uri, paths);
    const publish = (): void => {
      check.validation = validation;
      this.publish(uri, validation);
      onPublished();
    };

    const start = performance.now();
    let sliceStart = start;
    const giveWay = async (): Promise<void> => {
      if (!check.validation && performance.now() - start > TIMES.beforeQuickFindings) publish();
      await setImmediate();
      sliceStart = performance.now();
      goOn();
    };
    const pause = (): Promise<void> | undefined =>
      performance.now() - sliceStart > TIMES.slice ? giveWay() : undefined;
    await checkDrivers(validation, this.simulations, pause);
    goOn();
    publish();
  }

  private publish(uri: string, validation: Validation): void {
    const diagnostics = validation.findings.slice(0, MOST_DIAGNOSTICS).map(diagnosticOf);
    const params: PictureParams = { uri, picture: pictureOf(validation) };
    void this.connection.sendDiagnostics({ uri, diagnostics });
    void this.connection.sendNotification(PICTURE, params);
  }

  /** Findings of an older text would be taken for this one's. */
  private showFailure(uri: string, error: unknown): void {
    const message = `Flashlens failed while checking this layout: ${error instanceof Error ? error.message : error}`;
    const place = { line: 1, column: 1, endLine: 2, endColumn: 1 };
    const diagnostics = [diagnosticOf({ code: 'flashlens.failed', severity: 'error', message, ...place })];
    void this.connection.sendDiagnostics({ uri, diagnostics });
  }
}
