// What the language server and the extension say to each other beyond the Language Server Protocol.
import type { Offer } from '../analysis/choose';
import type { Picture } from '../analysis/validate/picture';
import type { ReadOptions } from '../dump/dump';
import type { Note } from '../layout/notes';

export const LAYOUT_LANGUAGE = 'flash-layout';
export const DUMP_LANGUAGES: readonly string[] = ['intel-hex', 's-record', 'ti-txt'];
/** A document in one of these may hold a listing, but most do not. */
export const LISTING_LANGUAGES: readonly string[] = ['plaintext', 'log'];

/** Server to client. The client reads the files, so that remote and virtual workspaces work too. */
export const READ_FILE = 'flashlens/readFile';

export interface ReadFileParams {
  uri: string;
  /** The stamp of the content that the server has. */
  stamp?: string;
}

/** `base64` is left out if the stamp is still the same. `failure` is a sentence. */
export type ReadFileResult = { stamp: string; base64?: string } | { failure: string };

/** Server to client, with a dump's `{ uri }`. From then on the client tells of changes, with the same parameter. */
export const DUMP_CONTEXT = 'flashlens/dumpContext';
export const DUMP_CONTEXT_CHANGED = 'flashlens/dumpContextChanged';

/** All that decides what a dump means, besides its text. */
export interface DumpContext extends ReadOptions {
  offer: Offer;
  /** The file name of each layout on offer. */
  layoutNames: string[];
  /** Whether the user has said that the file is a dump, by a choice or by naming a layout after it. */
  isMeant: boolean;
  notes: Note[];
}

/** Server to client, whenever a layout has been checked. */
export const PICTURE = 'flashlens/picture';

export interface PictureParams {
  uri: string;
  picture: Picture;
}

/** The extension passes a picture on to the preview as this. */
export interface PreviewMessage {
  picture: Picture;
  /** The map is that of an earlier text. */
  stale: boolean;
}

export type PreviewRequest = { type: 'ready' } | { type: 'reveal'; line: number };
