import { formatBytes, hex } from '../../dump/words';
import type { Image } from '../../flash/image';
import type { Field } from '../store';

/** A field that shows `found`. */
export function field(name: string, role: Field['role'], offset: number, length: number, found: string): Field {
  return { name, role, offset, length, found };
}

/** A field that shows its bytes. */
export function bytesField(image: Image, name: string, role: Field['role'], offset: number, length: number): Field {
  return field(name, role, offset, length, length ? formatBytes(image.view(offset, length)) : 'empty');
}

export function checksumField(name: string, offset: number, length: number, stored: number, computed: number): Field {
  return { ...field(name, 'check', offset, length, hex(stored, 2 * length)), expected: hex(computed, 2 * length) };
}
