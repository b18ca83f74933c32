// Bytes that hold no value of the store, in either layout.
import { count } from '../../../dump/words';
import type { Image } from '../../../flash/image';
import type { Finding } from '../../findings';
import type { Page, RecordStatus, StoreRecord } from '../../store';
import { FINDINGS } from './findings';

/** Takes sound records out of the running for their key's value. */
export function setAside(records: StoreRecord[], status: RecordStatus): void {
  for (const record of records) if (record.status === 'current') record.status = status;
}

export function spareNotBlank(image: Image, page: Page): Finding {
  const [first] = page.records;
  const slots = count(page.records.length, 'used slot');
  const message = `${page.name} is not in use, but holds ${slots} from ${image.at(first.offset)} on.`;
  return FINDINGS.report('spare-not-blank', message, first);
}
