// What the language server and the extension say to each other beyond the Language Server Protocol.
import type { Picture } from '../analysis/validate/picture';

export const LAYOUT_LANGUAGE = 'flash-layout';

/** The server starts when a document in one of these is opened. */
export const SERVED_LANGUAGES: readonly string[] = [LAYOUT_LANGUAGE];

/** Server to client. The client reads the files, so that remote and virtual workspaces work too. */
export const READ_FILE = 'flashlens/readFile';

export interface ReadFileParams {
  uri: string;
  /** The stamp of the content that the server has. */
  stamp?: string;
}

/** `base64` is left out if the stamp is still the same. `failure` is a sentence. */
export type ReadFileResult = { stamp: string; base64?: string } | { failure: string };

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
