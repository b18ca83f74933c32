// The difference between what is in flash and what the firmware will read: the diagnosis.
import { equalBytes } from '../dump/bytes';
import { count, listOf } from '../dump/words';
import { modelOf } from '../layout/region';
import { keyName } from '../layout/values/describe';
import { FindingCatalog, type Finding } from '../schemes/findings';
import { REFLASH } from '../schemes/mechanisms/wording';
import { attempt, isUnpredictable, lostKeys, simulateBoot } from './boot';
import { anotherValue, readsAs, whyRefused } from './calls';
import { imageOf } from './capture';
import { qualified } from './decode';
import { fatesOf } from './fates';
import type { Facts } from './inspect';

export const BOOT_FINDINGS = new FindingCatalog('boot', {
  'loses-values': {
    severity: 'error',
    summary: 'The next boot erases values that are still in the dump.',
    cause: 'The driver’s recovery does not handle this state.',
    remedy: `Do not power the board up. ${REFLASH}`,
  },
  'second-boot-loses-values': {
    severity: 'error',
    summary: 'The next boot looks fine, but the one after it loses values.',
    cause: 'The driver’s recovery leaves a state that it cannot handle itself.',
    remedy: `Do not power the board up. ${REFLASH}`,
  },
  fails: {
    severity: 'error',
    summary: 'The driver cannot start on this flash.',
    cause: 'The flash is in a state that the driver has no recovery for.',
    remedy: REFLASH,
  },
  'hides-values': {
    severity: 'error',
    summary: 'The firmware will not read values that are in the dump.',
    cause: 'The driver’s read rule does not reach them in this state; a later transfer will drop them.',
    remedy: REFLASH,
  },
  'stale-value': {
    severity: 'warning',
    summary: 'One key goes back to its previous value.',
    cause: 'Most likely power failed before its last write had returned, and the driver does not count that write.',
    remedy: 'Nothing, if the firmware can do without that write. Otherwise rescue the values.',
  },
  'refuses-writes': {
    severity: 'error',
    summary: 'The store will refuse writes.',
    cause: 'The boot does not mend the state that the flash is in, or the store is full.',
    remedy: REFLASH,
  },
  'drops-writes': {
    severity: 'warning',
    summary: 'A write will report success, but not read back.',
    cause: 'In this state the driver writes where it does not read, or over bytes that are not erased.',
    remedy: REFLASH,
  },
  unpredictable: {
    severity: 'warning',
    summary: 'What the next boot does cannot be told.',
    cause:
      'The application note or the layout’s boot table gives no recovery for this state, or the store is encrypted.',
    remedy: 'Keep this dump before the board is powered up.',
  },
});

/** The gravest comes first. */
export function predict(facts: Facts): Finding[] {
  const { boot } = facts;
  if (isUnpredictable(boot))
    return [BOOT_FINDINGS.report('unpredictable', `The next boot cannot be predicted. ${boot.account}`)];
  const findings =
    boot.result === 'ok' ? [...losses(facts), ...laterLosses(facts), ...writeFaults(facts)] : failure(facts);
  return findings.map((finding) => qualified(facts, finding));
}

function names({ region, history }: Facts, keys: string[]): string {
  const named = keys.map((key) => keyName(region, key, history.get(key)?.at(-1)));
  return (/^\d+$/.test(named[0]) ? (keys.length > 1 ? 'keys ' : 'key ') : '') + listOf(named);
}

function failure(facts: Facts): Finding[] {
  const { result, account } = facts.boot;
  const how = { hang: 'never returns', crash: 'crashes' }[result] ?? `fails with ${result}`;
  const erased = losses(facts).filter(({ code }) => code === 'boot.loses-values');
  return [...erased, BOOT_FINDINGS.report('fails', `The next boot ${how}. ${account}`)];
}

function losses(facts: Facts): Finding[] {
  const { region, boot, values, lost } = facts;
  if (!lost.length) return [];
  if (lost.length === 1 && boot.result === 'ok' && fatesOf(facts)[0].outcome === 'stale') {
    const message = `After the next boot, ${names(facts, lost)} reads as an earlier value, not its newest.`;
    return [BOOT_FINDINGS.report('stale-value', message)];
  }
  const { history } = modelOf(region).decode(imageOf({ region, bytes: boot.bytes }));
  const remains = (key: string): boolean =>
    history.get(key)?.some(({ status, value }) => status === 'current' && equalBytes(value, values.get(key))) ?? false;
  const erased = lost.filter((key) => !remains(key));
  if (!erased.length) {
    const message = `After the next boot, the firmware does not read ${count(lost.length, 'value')} that the dump holds (${names(facts, lost)}).`;
    return [BOOT_FINDINGS.report('hides-values', message)];
  }
  const readable = count(erased.length, 'value that is', 'values that are');
  const message = `Do not power this board up: the next boot erases ${readable} still readable (${names(facts, erased)}).`;
  return [BOOT_FINDINGS.report('loses-values', message)];
}

function laterLosses(facts: Facts): Finding[] {
  const { region, boot, values } = facts;
  if (!boot.operations.length || !boot.values.size) return [];
  const second = simulateBoot(region, boot.bytes);
  const lost = isUnpredictable(second) ? [] : lostKeys(boot.values, second.values);
  const missed = lost.filter((key) => values.has(key) && !equalBytes(values.get(key), second.values.get(key)));
  if (!missed.length) return [];
  const message = `Do not power this board up: the next boot looks fine, but the one after it loses ${count(missed.length, 'value')} (${names(facts, missed)}).`;
  return [BOOT_FINDINGS.report('second-boot-loses-values', message)];
}

/** Tries one write: to a key that the store already has where possible, so that it needs no new room in a table. */
function writeFaults(facts: Facts): Finding[] {
  const { region, boot } = facts;
  const call = probeWrite(facts);
  if (!call) return [];
  const { key, value, type } = call;
  return boot.thenTry((driver) => {
    const error = attempt(() => driver.write(key, value, type));
    if (error && isUnpredictable(error)) return [];
    if (error)
      return [
        BOOT_FINDINGS.report(
          'refuses-writes',
          `The store will refuse writes: after the next boot, writing ${names(facts, [key])} gives ${error.result}. ${error.message}`,
        ),
      ];
    if (readsAs(region, key, driver.readOne ? driver.readOne(key) : driver.readAll().get(key), value)) return [];
    return [
      BOOT_FINDINGS.report(
        'drops-writes',
        `After the next boot, a write to ${names(facts, [key])} reports success but does not read back.`,
      ),
    ];
  });
}

function probeWrite({ region, boot, history }: Facts): { key: string; value: Uint8Array; type?: string } | undefined {
  for (const [key, stored] of boot.values) {
    const type = history.get(key)?.at(-1)?.type;
    const call = { key, value: anotherValue(stored), type };
    if (stored.length > Number(type === 'string') && !whyRefused(region, call)) return call;
  }
  const { examples, valueSize } = modelOf(region).keys;
  const key = examples.find((one) => !whyRefused(region, { key: one, value: null }));
  if (key === undefined || boot.values.size) return undefined;
  return { key, value: new Uint8Array(Math.max(valueSize(key).min, 1)).fill(0x41) };
}
