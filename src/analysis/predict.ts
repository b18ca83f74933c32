// The difference between what is in flash and what the firmware will read: the diagnosis.
import { count, listOf } from '../dump/words';
import type { Region } from '../layout/region';
import { keyName } from '../layout/values/describe';
import { FindingCatalog, type Finding } from '../schemes/findings';
import type { Values } from '../schemes/scheme';
import { lostKeys, type Boot } from './boot';

export const BOOT_FINDINGS = new FindingCatalog('boot', {
  fails: {
    severity: 'error',
    summary: 'The driver cannot start on this flash.',
    cause: 'The flash is in a state that the driver has no recovery for.',
    remedy: 'Rescue the values into a clean image, and flash that.',
  },
  'loses-values': {
    severity: 'error',
    summary: 'The next boot loses values that are still in the dump.',
    cause: 'The driver’s recovery does not handle this state.',
    remedy: 'Do not power the board up. Rescue the values into a clean image, and flash that.',
  },
});

export function predict(region: Region, stored: Values, boot: Boot): Finding[] {
  if (boot.result !== 'ok')
    return [BOOT_FINDINGS.report('fails', `The next boot ends in ${boot.result}. ${boot.account}`)];
  const lost = lostKeys(stored, boot.values).map((key) => keyName(region, key));
  if (!lost.length) return [];
  return [BOOT_FINDINGS.report('loses-values', `The next boot loses ${count(lost.length, 'value')}: ${listOf(lost)}.`)];
}
