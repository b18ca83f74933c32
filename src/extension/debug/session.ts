// One debug session: its connection, and the symbols of its firmware.
import * as vscode from 'vscode';
import type { Dump } from '../../dump/dump';
import { InputError } from '../../dump/problem';
import { runJob } from '../worker/pool';
import { beside, readFile } from '../workspace/files';
import { Connection } from './adapter/connection';
import { evaluateNumber } from './adapter/evaluate';
import { launchedFile } from './adapter/launch';

export class Session {
  readonly connection: Connection;
  /** The launched ELF file, once something has asked for it. */
  firmware?: Dump;
  private loading?: Promise<Dump | undefined>;
  /** Kept, because a layout is also placed anew while the target runs and after the session. */
  private readonly evaluated = new Map<string, number>();

  constructor(readonly debug: vscode.DebugSession) {
    this.connection = new Connection(debug.type, (command, args) => debug.customRequest(command, args));
  }

  get folder(): vscode.Uri | undefined {
    return (this.debug.workspaceFolder ?? vscode.workspace.workspaceFolders?.[0])?.uri;
  }

  /** The same for every run of one launch configuration. */
  get configuration(): string {
    return `${this.folder?.toString()} ${this.debug.name}`;
  }

  async loadFirmware(): Promise<Dump | undefined> {
    const { launch } = this.connection;
    const file = launchedFile(launch);
    if (!file) return undefined;
    const inFolder = (folder: vscode.Uri, path: string): vscode.Uri => beside(vscode.Uri.joinPath(folder, '_'), path);
    const cwd = inFolder(this.folder ?? vscode.Uri.file('/'), typeof launch.cwd === 'string' ? launch.cwd : '.');
    this.loading ??= readElf(inFolder(cwd, file));
    return (this.firmware = await this.loading);
  }

  /** From the launched ELF file, or else from the debugger. */
  async findSymbol(name: string): Promise<number | undefined> {
    const known = (await this.loadFirmware())?.symbols?.get(name)?.value ?? this.evaluated.get(name);
    const { halt } = this.connection;
    if (known !== undefined || !halt) return known;
    const address = await evaluateNumber(halt, `&${name}`);
    if (address !== undefined) this.evaluated.set(name, address);
    return address;
  }
}

/** The file may be on another machine, or no ELF file at all; the debugger can still be asked. */
async function readElf(uri: vscode.Uri): Promise<Dump | undefined> {
  try {
    return await runJob('readSymbols', await readFile(uri));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
