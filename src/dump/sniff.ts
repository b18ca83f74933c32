// Tells text from a raw image, without changing a byte of the image.
import type { Source } from './source';
import { decodeText, markedEncoding, wideEncoding } from './text';

/** `noisy` text has some bytes that text does not, as a serial log may; it could also be an image full of strings. */
export type Texture = 'text' | 'noisy' | 'binary';

const SAMPLE = 2 ** 14;
const FOREIGN = /[\x7f-\uffff]+/g;
/** Less those that a terminal's log holds: bell, backspace, tab, line ends, form feed, Ctrl-Z and escape. */
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x06\x0b\x0e-\x19\x1c-\x1f]+/g;

/** The start of a file, enough to tell its format by. */
export function headOf(source: Source): Uint8Array {
  return source.window(0, SAMPLE).slice();
}

export function textureOf(source: Source): Texture {
  const head = headOf(source);
  const isWide = wideEncoding(head) !== undefined;
  // The end counts too, since an image may start with text.
  const tail = isWide || source.length <= SAMPLE ? '' : decodeText(source.window(source.length - SAMPLE, SAMPLE));
  const sample = decodeText(head) + tail;
  const [controls, foreign] = [CONTROLS, FOREIGN].map((kind) => sample.length - sample.replace(kind, '').length);
  const hasErasedFlash = sample.includes('\xff'.repeat(8));
  if (hasErasedFlash || controls + foreign > sample.length / (controls ? 4 : 2)) return 'binary';
  const isPlain = !controls && foreign <= sample.length / 8 && /\s/.test(sample);
  return isPlain && (!isWide || markedEncoding(head)) ? 'text' : 'noisy';
}
