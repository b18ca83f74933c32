import { FindingCatalog } from '../../findings';

export const FINDINGS = new FindingCatalog('nxp-an2346', {
  'blocks-hidden': {
    severity: 'error',
    summary: 'A slot that counts as free hides the blocks behind it.',
    cause: 'Power failed during the erase, or the first byte of a block has turned to 0xFF.',
    remedy: 'Pick the right block by eye and write it to an erased page. Later writes would land on the hidden ones.',
  },
  'free-slot-not-blank': {
    severity: 'error',
    summary: 'A slot that counts as free is not blank.',
    cause: 'The firmware wrote a block that starts with 0xFF, which is never read; or an erase was torn.',
    remedy: 'Erase the page, or the write that lands there is mixed with these bytes. Never start a block with 0xFF.',
  },
  'block-partial': {
    severity: 'warning',
    summary: 'The newest block ends in erased bytes, as if power failed while it was written.',
    cause: 'A slot wins from its first byte on, finished or not. The firmware may also have meant these bytes.',
    remedy: 'If the block makes no sense, write the one before it again. Give the block a checksum of its own.',
  },
  'block-ends-erased': {
    severity: 'info',
    summary: 'The last byte of the newest block is 0xFF.',
    cause: 'The firmware wrote that, or power failed just before the last byte.',
    remedy: 'Check that the block makes sense.',
  },
  'tail-not-blank': {
    severity: 'warning',
    summary: 'There is data past the last slot.',
    cause: 'The firmware uses another block size, or the page holds something else.',
    remedy: 'Check `blockSize` and the region’s base.',
  },
});
