// Packets in a log, a list of hashes and a table of numbers all read as listings too, and must get no squiggles.
import { imageOf } from '../../analysis/capture';
import type { Inspection } from '../../analysis/inspect';
import type { Dump } from '../../dump/dump';
import { extent } from '../../dump/memory';
import { modelOf } from '../../layout/region';
import type { Annotated } from './annotated';

export function isSurelyDump({ document, rows, stores, context }: Annotated, dump: Dump): boolean {
  if (context.notes.length) return true;
  if (dump.addresses === 'flash') return stores.length > 0 || rows.length > document.lineCount / 2;
  return stores.some(({ inspection }) => context.isMeant || isWhole(inspection, dump) || bearsMarks(inspection));
}

/** However damaged the store is, all of it under addresses that run in step, or in just its size, is no accident. */
function isWhole({ unknown, region }: Inspection, { addresses, memory }: Dump): boolean {
  return !unknown.length && (addresses === 'printed' || extent(memory).length === region.size);
}

/** That it decodes tells little, since for some schemes any bytes do. */
function bearsMarks(inspection: Inspection): boolean {
  const { region } = inspection;
  const guesses = region.detected ? [region.detected] : modelOf(region).scheme.probe?.(imageOf(inspection));
  return guesses?.some(({ confidence }) => confidence === 'high') ?? false;
}
