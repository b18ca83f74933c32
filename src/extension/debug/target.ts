// The flash of one debugged chip, stop by stop. It outlives its session, and carries on when the session is restarted.
import * as vscode from 'vscode';
import { messageOf } from '../messages';
import type { Halt } from './adapter/connection';
import { canReadMemory } from './adapter/dialects';
import { topFrame } from './adapter/evaluate';
import type { Reading } from './adapter/readMemory';
import { findPlace, NOWHERE, type Choice, type Place, type Read } from './placing';
import { readWithProgress } from './progress';
import { Refusals } from './ranges';
import type { Session } from './session';
import { Timeline, type Snapshot } from './timeline';

/** VS Code's own requests after a stop go first, and steps that follow each other closely cost no read. */
const SETTLE_MS = 120;
/** A step or a read that is over sooner is not announced. */
const ANNOUNCE_MS = 400;

export class Target implements vscode.Disposable {
  place: Place = NOWHERE;
  /** The latest attempt to read, and how it ended. */
  attempt?: { halt?: Halt; reading?: Reading; error?: string };
  refusals = new Refusals();
  private readonly timeline = new Timeline();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  /** The views that are on show. With none, the debugger is asked nothing. */
  private readonly watchers = new Set<object>();
  private placed: 'no' | 'while running' | 'at a stop' = 'no';
  private stopsOfEarlierRuns = 0;
  private timers: NodeJS.Timeout[] = [];
  private work = new AbortController();
  private queue = Promise.resolve();

  constructor(
    public session: Session,
    public choice: Choice | undefined,
    private readonly onChoose: (choice?: Choice) => void,
  ) {
    session.connection.onChange = () => this.schedule();
  }

  get name(): string {
    return this.session.debug.name;
  }

  /** Those that hold bytes of the present regions, oldest first. */
  get snapshots(): Snapshot[] {
    return this.timeline.within(this.place.ranges);
  }

  get state(): 'ended' | 'running' | 'reading' | 'stopped' {
    const { hasEnded, halt } = this.session.connection;
    if (!halt) return hasEnded ? 'ended' : 'running';
    return halt === this.attempt?.halt ? 'stopped' : 'reading';
  }

  /** Whether detection is still to be done. */
  get awaitsScan(): boolean {
    return Boolean(this.choice && 'scan' in this.choice);
  }

  follow(session: Session): void {
    this.session.connection.onChange = undefined;
    this.stopsOfEarlierRuns += this.session.connection.stops;
    this.session = session;
    this.forgetReads();
    session.connection.onChange = () => this.schedule();
    this.schedule();
  }

  dispose(): void {
    this.session.connection.onChange = undefined;
    this.timers.forEach(clearTimeout);
    this.watchers.clear();
    this.work.abort();
    this.changed.dispose();
  }

  setWatched(view: object, isVisible: boolean): void {
    if (isVisible === this.watchers.has(view)) return;
    if (isVisible) {
      this.watchers.add(view);
      this.changed.fire();
      void this.refresh();
    } else if (this.watchers.delete(view) && !this.watchers.size) this.work.abort();
  }

  /** With no choice, goes back to the workspace's layouts. */
  use(choice?: Choice): Promise<void> {
    this.choice = choice;
    this.onChoose(choice);
    if (!choice) this.place = NOWHERE;
    return this.reload();
  }

  /** Places the regions anew, and reads again if the target is stopped. */
  reload(): Promise<void> {
    this.forgetReads();
    this.schedule();
    return this.refresh();
  }

  /** Resolves once the target is up to date, or cannot be. */
  async refresh(): Promise<void> {
    let last = (this.queue = this.queue.then(() => this.update()));
    for (await last; last !== this.queue; await last) last = this.queue;
  }

  private forgetReads(): void {
    this.work.abort();
    this.placed = 'no';
    this.refusals = new Refusals();
    this.attempt = undefined;
  }

  private schedule(): void {
    this.timers.forEach(clearTimeout);
    if (!this.watchers.size) return;
    this.timers = [
      setTimeout(() => void this.refresh(), SETTLE_MS),
      setTimeout(() => this.state !== 'stopped' && this.changed.fire(), ANNOUNCE_MS),
    ];
  }

  private async update(): Promise<void> {
    const { connection } = this.session;
    const halt = canReadMemory(connection) ? connection.halt : undefined;
    const isCurrent = halt ? halt === this.attempt?.halt : this.placed !== 'no';
    if (isCurrent || !this.watchers.size) return;
    const { signal } = (this.work = new AbortController());
    const read: Read = halt && ((ranges) => readWithProgress(this.name, halt, ranges, signal));
    try {
      if (this.placed !== 'at a stop') await this.findRegions(read, signal);
      if (halt && read) this.attempt = { halt, reading: await this.takeSnapshot(halt, read, signal) };
    } catch (error) {
      // Whatever overtook this update brings another.
      if (signal.aborted || halt?.signal.aborted) return;
      const isCancelled = error instanceof vscode.CancellationError;
      if (isCancelled && this.awaitsScan) this.choice = undefined;
      this.attempt = { halt, error: isCancelled ? 'The read was cancelled.' : messageOf(error) };
    }
    this.changed.fire();
  }

  private async findRegions(read: Read, signal: AbortSignal): Promise<void> {
    await this.session.loadFirmware();
    const place = await findPlace(this.session, this.choice, this.place, read);
    signal.throwIfAborted();
    this.place = place;
    this.placed = read ? 'at a stop' : 'while running';
    if (place.scan && this.awaitsScan) this.choice = place.regions.length ? { regions: place.regions } : undefined;
  }

  private async takeSnapshot(halt: Halt, read: NonNullable<Read>, signal: AbortSignal): Promise<Reading> {
    const { ranges } = this.place;
    const reading = await read(this.refusals.worthAsking(ranges));
    signal.throwIfAborted();
    this.refusals.note(ranges, reading);
    if (!reading.memory.length) return reading;
    // The bytes are whole, so they count even if the target moves on before it names its line.
    const frame = await topFrame(halt).catch(() => undefined);
    signal.throwIfAborted();
    this.timeline.add({ id: this.stopsOfEarlierRuns + halt.stop, place: frame?.place, memory: reading.memory });
    return reading;
  }
}
