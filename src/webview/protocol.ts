// Every message between the extension host and the view. All of it is plain data.
import type { Capture } from '../analysis/capture';
import type { Candidate } from '../analysis/detect';
import type { CleanImage, Entry } from '../analysis/rescue';
import type { SweepPlan } from '../analysis/sweep/plan';
import type { CutPoints } from '../analysis/sweep/replay';
import type { Sweep } from '../analysis/sweep/sweep';
import type { Range } from '../dump/memory';
import type { Severity } from '../dump/problem';
import type { Note } from '../layout/notes';
import type { Region } from '../layout/region';

/** What the view shows. It decodes the captures itself, so stepping through a recovery needs no round trip. */
export interface Content {
  title: string;
  /** Where the bytes and the regions came from, as in "Intel HEX · board.flash.yaml". */
  origin: string;
  captures: Capture[];
  notices: Notice[];
  /** Absent where there is no file to keep notes beside. */
  notes?: Note[];
  /** What detection found, when no layout placed the regions. */
  candidates?: Candidate[];
  /** What to compare with: another dump, or an earlier stop. */
  baseline?: { title: string; captures: Capture[] };
  timeline?: Timeline;
  /** The last edit, if it can be undone. */
  undoable?: string;
}

export interface Notice {
  severity: Severity;
  text: string;
  actions?: { label: string }[];
}

/** The stops of a debug session, oldest first. */
export interface Timeline {
  stops: { id: number; label: string }[];
  shown: number;
  baseline?: number;
}

export interface SweepOptions extends Pick<SweepPlan, 'torn' | 'depth'> {
  fromErased: boolean;
  pickWrites: boolean;
}

/** The state of the power-cut sweep. The host keeps it, so it outlives a hidden view. */
export interface Sweeping {
  /** The name of the region that it is about. */
  region?: string;
  /** From 0 to 1, while it runs. */
  progress?: number;
  result?: Sweep & { writes: number };
  /** The flash after one of its cuts, shown in place of the real one. */
  whatIf?: { cut: CutPoints; story: string; capture: Capture };
}

/** What the view can ask of the host. */
export interface Requests {
  ready(): void;
  runAction(label: string, noticeText: string): void;
  showMenu(): void;
  saveImage(region: Region, bytes: Uint8Array, suffix: string, extension: 'hex' | 'bin'): void;
  nameKey(region: Region, key: string): void;
  typeKey(region: Region, key: string): void;
  addNote(range: Range): void;
  editNote(note: Note): void;
  removeNote(note: Note): void;
  undo(): void;
  /** The text is YAML, as in a layout. */
  setParam(region: Region, name: string, text: string): void;
  fit(capture: Capture): void;
  useRegion(region: Region): void;
  showStop(id: number, baseline?: number): void;
  buildImage(region: Region, entries: Entry[]): CleanImage;
  sweep(capture: Capture, options: SweepOptions): void;
  cancelSweep(): void;
  /** With no cut, goes back to the real flash. */
  openCut(cut?: CutPoints): void;
}

export type ViewMessage = {
  [Name in keyof Requests]: { id: number; name: Name; args: Parameters<Requests[Name]> };
}[keyof Requests];

export type HostMessage =
  | { type: 'content'; content: Content }
  | { type: 'sweeping'; sweeping: Sweeping }
  | { type: 'reply'; id: number; result?: unknown };
