// Tells text from a raw image, without changing a byte of the image.
import { decodeText, markedEncoding, wideEncoding } from './text';

/** `noisy` text has some bytes that text does not, as a serial log may; it could also be an image full of strings. */
export type Texture = 'text' | 'noisy' | 'binary';

const SAMPLE = 2 ** 16;
const TEXT_CONTROLS = [7, 8, 9, 10, 12, 13, 26, 27];

/** The start of a file as text, enough to tell its format by. */
export function headOf(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, SAMPLE));
}

export function textureOf(bytes: Uint8Array): Texture {
  const isWide = wideEncoding(bytes) !== undefined;
  const head = headOf(bytes);
  // The end counts too, since an image may start with text. Wide text has no place to start decoding from but its mark.
  const sample = isWide || bytes.length <= SAMPLE ? head : head + decodeText(bytes.subarray(-SAMPLE));
  let [controls, foreign] = [0, 0];
  for (let i = 0; i < sample.length; i++) {
    const code = sample.charCodeAt(i);
    if (code > 126) foreign++;
    else if (code < 32 && !TEXT_CONTROLS.includes(code)) controls++;
  }
  if (controls > sample.length / 8 || foreign > sample.length / 2) return 'binary';
  const isPlain = !controls && foreign <= sample.length / 8 && /\s/.test(sample);
  return isPlain && (!isWide || markedEncoding(bytes)) ? 'text' : 'noisy';
}
