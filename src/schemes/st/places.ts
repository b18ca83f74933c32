import { listOf } from '../../dump/words';
import type { Image, Span } from '../../flash/image';

/** The addresses of the first few, so that one finding can stand for many records. */
export function places(image: Image, spans: readonly Span[]): string {
  return listOf(
    spans.map(({ offset }) => image.at(offset)),
    3,
  );
}
