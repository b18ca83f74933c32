// Follows the messages between VS Code and one debug adapter, and asks the adapter things while the target stands still.
import type { DebugProtocol } from '@vscode/debugprotocol';

/** All that Flashlens ever sends. None of these writes to the target. */
export type Command = 'readMemory' | 'read-memory' | 'evaluate' | 'stackTrace' | 'threads';
export type Send = (command: Command, args: object) => PromiseLike<unknown>;

export type Failure = { kind: 'refused'; message: string } | { kind: 'unanswered' };
/** What a request came to. A success need not have a body. */
export type Outcome<Body> = { kind: 'answered'; body?: Partial<Body> } | Failure;

/** A time during which the target stands still and nothing is known to change its memory. */
export interface Halt {
  /** The adapter's `type`. */
  type: string;
  /** Counts the session's stops from 1. A stop has a further halt after each change made through the debugger. */
  stop: number;
  threadId?: number;
  /** The top frame, once VS Code has asked for it, as it does at every stop. */
  frame?: DebugProtocol.StackFrame;
  /** Aborts when the halt is over. */
  signal: AbortSignal;
  /** Rejects if the halt ends, or `signal` aborts, before the reply. */
  ask<Body>(command: Command, args: object, signal?: AbortSignal): Promise<Outcome<Body>>;
}

type Message = DebugProtocol.Request | DebugProtocol.Response | DebugProtocol.Event;

const TIMEOUT_MS = 10_000;

/** An adapter need not send `continued` for these. */
const RESUMING = 'continue next stepIn stepOut stepBack reverseContinue goto restart restartFrame'.split(' ');

export class Connection {
  /** Absent while the target runs, and once the session has ended. */
  halt?: Halt;
  hasEnded = false;
  stops = 0;
  /** The arguments of the launch or attach request, with every variable filled in. */
  launch: Record<string, unknown> = {};
  capabilities?: DebugProtocol.Capabilities;
  onChange?: () => void;
  private threadId?: number;
  private halting = new AbortController();
  /** The requests whose replies matter, by their numbers. */
  private resuming?: number;
  private consoleCommand?: number;
  private topOfStack?: number;
  private lastRequest: Promise<unknown> = Promise.resolve();

  constructor(
    readonly type: string,
    private readonly send: Send,
    private readonly timeoutMs = TIMEOUT_MS,
  ) {}

  toAdapter(message: Message): void {
    if (message.type !== 'request') return;
    const { command, seq, arguments: args } = message as DebugProtocol.Request;
    if (command === 'launch' || command === 'attach') this.launch = args ?? {};
    else if (command === 'evaluate' && args?.context === 'repl') this.consoleCommand = seq;
    else if (command === 'stackTrace' && args?.threadId === this.threadId && !args?.startFrame) this.topOfStack ??= seq;
    else if (command === 'disconnect') this.end();
    else if (RESUMING.includes(command) && this.halt) {
      this.setHalted(false);
      this.resuming = seq;
    }
  }

  fromAdapter(message: Message): void {
    if (message.type === 'response') this.onResponse(message as DebugProtocol.Response);
    else if (message.type === 'event') this.onEvent(message as DebugProtocol.Event);
  }

  end(): void {
    this.hasEnded = true;
    this.setHalted(false);
  }

  private onResponse({ command, request_seq: request, success, body }: DebugProtocol.Response): void {
    if (command === 'initialize') this.capabilities = { ...body, ...this.capabilities };
    else if (request === this.resuming && !success) this.setHalted(true);
    else if (request === this.topOfStack && this.halt) this.halt.frame = body?.stackFrames?.[0];
    // A console command can load or erase flash, and few adapters report that.
    else if (request === this.consoleCommand && this.halt) this.setHalted(true);
  }

  private onEvent({ event, body }: DebugProtocol.Event): void {
    if (event === 'stopped') {
      this.stops++;
      this.threadId = body?.threadId;
      this.setHalted(true);
    } else if (event === 'continued') this.setHalted(false);
    else if (event === 'memory' && this.halt) this.setHalted(true);
    else if (event === 'capabilities') this.capabilities = { ...this.capabilities, ...body?.capabilities };
    else if (event === 'terminated') this.end();
  }

  private setHalted(isHalted: boolean): void {
    this.halting.abort();
    this.resuming = this.topOfStack = undefined;
    this.halt = isHalted && !this.hasEnded ? this.newHalt() : undefined;
    this.onChange?.();
  }

  private newHalt(): Halt {
    const { signal } = (this.halting = new AbortController());
    const ask: Halt['ask'] = (command, args, own) =>
      this.ask(command, args, own ? AbortSignal.any([signal, own]) : signal);
    return { type: this.type, stop: this.stops, threadId: this.threadId, signal, ask };
  }

  /** One request at a time, so that a step never queues behind more than one of ours. */
  private async ask<Body>(command: Command, args: object, signal: AbortSignal): Promise<Outcome<Body>> {
    const request = this.lastRequest.then(() => (signal.aborted ? undefined : this.sendTimed<Body>(command, args)));
    this.lastRequest = request;
    const outcome = await new Promise<Outcome<Body> | undefined>((resolve) => {
      const giveUp = (): void => resolve(undefined);
      signal.addEventListener('abort', giveUp, { once: true });
      void request.then(resolve).finally(() => signal.removeEventListener('abort', giveUp));
    });
    if (!outcome || signal.aborted) throw signal.reason;
    return outcome;
  }

  private async sendTimed<Body>(command: Command, args: object): Promise<Outcome<Body>> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<Outcome<Body>>((resolve) => {
      timer = setTimeout(resolve, this.timeoutMs, { kind: 'unanswered' });
    });
    try {
      const reply = this.send(command, args).then((body) => ({ kind: 'answered', body: body ?? undefined }) as const);
      return await Promise.race([reply, silence]);
    } catch (error) {
      return { kind: 'refused', message: error instanceof Error ? error.message : String(error) };
    } finally {
      clearTimeout(timer);
    }
  }
}
