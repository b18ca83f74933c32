import { FindingCatalog } from '../findings';

const SEE_BOOT = 'Simulate the recovery to see what the boot keeps, and rescue the values if it loses any.';
const RESCUE = 'Rescue the values into a clean image.';

const KINDS = {
  'page-zeroed': {
    severity: 'warning',
    summary: 'A page starts with zeros that the driver did not write.',
    cause: 'Power failed during an erase, which can take bytes to zero first, or the flash could not be read.',
    remedy: SEE_BOOT,
  },
  'transfer-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a page transfer.',
    cause: 'The pages are in states that they pass through while one takes over from another.',
    remedy: SEE_BOOT,
  },
  'several-live': {
    severity: 'warning',
    summary: 'More than one page is marked live.',
    cause: 'Power failed after a new page was marked and before the old one was erased, or a header is damaged.',
    remedy: SEE_BOOT,
  },
  'no-live-page': {
    severity: 'warning',
    summary: 'There are records, but no page is marked live.',
    cause: 'A mark or an erase was cut short, a header is damaged, or the description does not fit this dump.',
    remedy: SEE_BOOT,
  },
  'bad-header': {
    severity: 'warning',
    summary: 'A page’s header is damaged.',
    cause: 'A mark or an erase was cut short, bits have flipped, or the description lacks a state.',
    remedy: `Compare the header with the states in the layout. ${SEE_BOOT}`,
  },
  'spare-not-blank': {
    severity: 'warning',
    summary: 'A spare page is not blank.',
    cause: 'Its erase was cut short, or something else wrote to it.',
    remedy: 'Make sure that the driver erases the page before it uses it.',
  },
  'records-hidden': {
    severity: 'error',
    summary: 'The driver’s scan ends before the last sound record.',
    cause: 'Damage has made a slot look free, or has spoilt a record that the scan cannot get past.',
    remedy: RESCUE,
  },
  'key-limit': {
    severity: 'warning',
    summary: 'The driver’s table of keys is full, so it reads no later record.',
    cause: 'The page holds as many different keys as read.stopsAfterKeys allows.',
    remedy: 'Enlarge the table in the firmware, then rescue the values.',
  },
  'record-corrupt': {
    severity: 'warning',
    summary: 'A record fails its check, so the driver does not use it.',
    cause: 'Its write was torn, bits have flipped since, or the description does not fit this dump.',
    remedy: 'Check whether the key has fallen back to an older value, and write it again.',
  },
  'no-sound-record': {
    severity: 'error',
    summary: 'No record passes its check, so the description may not fit this dump.',
    cause: 'A field’s size, the byte order, or the checksum’s algorithm or coverage is not the firmware’s.',
    remedy: 'Open a record, and compare its fields with what the firmware writes.',
  },
  'record-incomplete': {
    severity: 'warning',
    summary: 'Power failed while a record was being written.',
    cause: 'Its last fields are not programmed, so the driver does not use it.',
    remedy: 'Nothing, if the firmware can do without that write.',
  },
  'free-space-not-blank': {
    severity: 'warning',
    summary: 'Flash that the driver takes for free is not blank.',
    cause: 'A write or an erase was torn, or something else wrote there.',
    remedy: `${RESCUE} A record that is written over these bytes would be spoilt.`,
  },
  'key-not-in-table': {
    severity: 'warning',
    summary: 'A stored key is not in the key table, so the next transfer drops it.',
    cause: 'The firmware wrote a key that its table lacks, or a key is damaged.',
    remedy: 'Add the key to the firmware’s table and to params.keys, if it is wanted.',
  },
} as const;

export type FindingName = keyof typeof KINDS;

export const FINDINGS = new FindingCatalog<FindingName>('custom', KINDS);
