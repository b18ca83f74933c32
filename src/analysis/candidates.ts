// From the probes' guesses to regions of a dump.
import type { Dump } from '../dump/dump';
import { extent } from '../dump/memory';
import type { Problem } from '../dump/problem';
import { printable } from '../dump/words';
import type { Image } from '../flash/image';
import { modelOf, type Region } from '../layout/region';
import { configure } from '../schemes/configure';
import type { NamedGuess } from '../schemes/mechanisms/probing';
import type { Scheme } from '../schemes/scheme';
import { lostKeys } from './boot';
import { captureRegion, imageOf } from './capture';
import { decodeCapture } from './decode';
import { storedValues } from './inspect';
import { windowImage, type ScanWindow } from './scanWindows';

export type Candidate = Region & Required<Pick<Region, 'detected'>>;

/** A candidate, with how well it fits and where it was seen. */
export interface Match {
  candidate: Candidate;
  score: number;
  scheme: Scheme;
  window: ScanWindow;
}

/** Runs probes on a dump. One that fails costs only its own guesses. */
export class Prober {
  private readonly failures = new Map<Scheme, Problem>();

  constructor(private readonly dump: Dump) {}

  get problems(): Problem[] {
    return [...this.failures.values()];
  }

  run(schemes: readonly Scheme[], window: ScanWindow): Match[] {
    const image = windowImage(this.dump.memory, window);
    return schemes.flatMap((scheme) =>
      this.guesses(scheme, image).flatMap((guess) => this.match(scheme, window, guess)),
    );
  }

  private guesses(scheme: Scheme, image: Image): NamedGuess[] {
    try {
      return scheme.probe?.(image) ?? [];
    } catch (error) {
      return this.fail(scheme, error instanceof Error ? error.message : String(error));
    }
  }

  private match(scheme: Scheme, window: ScanWindow, guess: NamedGuess): Match[] {
    const { offset, params, score, name, ...detected } = guess;
    if (detected.assumed.includes('pageSize')) detected.assumed = [...new Set(['size', ...detected.assumed])];
    try {
      const place = { base: window.address + offset, size: configure(scheme, params).size };
      const candidate = {
        name: printable(name || scheme.id),
        scheme: scheme.id,
        ...place,
        params,
        variables: {},
        detected,
      };
      return [{ candidate, score, scheme, window }];
    } catch {
      return detected.confidence === 'high' ? this.fail(scheme, 'what it found has parameters that are not legal') : [];
    }
  }

  private fail(scheme: Scheme, cause: string): [] {
    const message = `The search for ${scheme.title} failed (${cause}), so such a store may have been missed.`;
    this.failures.set(scheme, { code: 'detect.probe-failed', severity: 'warning', message });
    return [];
  }
}

/** The store with as many pages as fill the dump, if the dump holds nothing else and reads no worse that way. */
export function fillingDump(dump: Dump, candidate: Candidate): Candidate | undefined {
  const { address, length } = extent(dump.memory);
  const [before, end] = [candidate.base - address, candidate.base + candidate.size - address];
  if (dump.memory.length !== 1 || before < 0 || end > length) return undefined;
  const { detected, params } = candidate;
  if (candidate.size === length) {
    const assumed = detected.assumed.filter((name) => name !== 'base' && name !== 'size');
    return { ...candidate, detected: { ...detected, assumed, why: `${detected.why} The store fills the dump.` } };
  }
  const image = imageOf({ region: candidate, bytes: dump.memory[0].bytes });
  if (!image.isErased(0, before) || !image.isErased(end, length - end) || before % Number(params.pageSize))
    return undefined;

  const pageCount = (Number(params.pageCount) * length) / candidate.size;
  const assumed = [...new Set(['size', ...detected.assumed.filter((name) => name !== 'base')])];
  const why = `${detected.why} The rest of the dump is blank, and is taken to be part of the store.`;
  const whole = { ...candidate, base: address, size: length, params: { ...params, pageCount } };
  return canBe(whole) && readsNoWorse(dump, whole, candidate)
    ? { ...whole, detected: { ...detected, assumed, why } }
    : undefined;
}

function canBe(region: Region): boolean {
  try {
    return modelOf(region).size === region.size;
  } catch {
    return false;
  }
}

function readsNoWorse(dump: Dump, one: Region, other: Region): boolean {
  const [own, rival] = [one, other].map((region) => decodeCapture(captureRegion(dump, region)));
  const [faults, rivalFaults] = [own, rival].map(({ findings }) =>
    findings.filter(({ severity }) => severity !== 'info'),
  );
  return faults.length <= rivalFaults.length && !lostKeys(storedValues(rival), storedValues(own)).length;
}
