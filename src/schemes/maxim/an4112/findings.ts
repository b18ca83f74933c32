import { FindingCatalog } from '../../findings';
import { REFLASH } from '../../mechanisms/wording';

export const FINDINGS = new FindingCatalog('maxim-an4112', {
  'both-in-use': {
    severity: 'error',
    summary: 'Both blocks are in use, and nothing says which is newer.',
    cause: 'Power failed in a save, after the new block was begun and before the old one was erased.',
    remedy: 'The note gives no rule. Compare the two: one that ends in erased words is probably unfinished.',
  },
  'stray-bytes': {
    severity: 'warning',
    summary: 'A block is not blank where the driver expects it to be.',
    cause: 'An erase was torn, or the layout’s dataSize is too small.',
    remedy: 'Check dataSize. A word that is not erased cannot be programmed, and the driver does not notice.',
  },
  'erased-tail': {
    severity: 'info',
    summary: 'The data ends in erased words.',
    cause: 'The value really ends in FFFF, or is shorter than dataSize; or power failed while it was being written.',
    remedy: 'Judge by the value: the store has no check that could tell these apart.',
  },
  'copy-interrupted': {
    severity: 'warning',
    summary: 'Power failed during a compaction, or while a page was being opened.',
    cause: 'A page is written but has no marker, and the old pages have not been erased.',
    remedy: 'Nothing: the log is whole, and the boot starts the compaction again.',
  },
  'old-pages-partly-erased': {
    severity: 'error',
    summary: 'Power failed between two erases of a compaction.',
    cause:
      'The old pages that are left have sound markers, so the boot takes the only full copy for an unfinished one and erases it.',
    remedy: `${REFLASH} Keep the log to one page, or have the firmware record that the copy is complete.`,
  },
  'erase-interrupted': {
    severity: 'warning',
    summary: 'Power failed while a page was being erased or opened.',
    cause: 'A page has neither a marker nor the elements of a copy.',
    remedy: 'Nothing: the boot erases it, and marks any pages that a compaction has filled.',
  },
  'marking-interrupted': {
    severity: 'warning',
    summary: 'Power failed at the end of a compaction, before the new pages were marked.',
    cause: 'The old pages are erased first, so the values are only in pages with no marker.',
    remedy: 'Check that the firmware marks these pages and does not erase them.',
  },
  'bad-marker': {
    severity: 'error',
    summary: 'A page holds elements, but not the page marker.',
    cause: 'The layout’s pageHeader is not the firmware’s, the marker was torn, or a bit has flipped.',
    remedy: `Fit the parameters to this dump. A torn marker cannot be programmed again. ${REFLASH}`,
  },
  'dirty-free-space': {
    severity: 'error',
    summary: 'There are used words beyond the end of the log.',
    cause: 'Power failed after an element’s data and before its header; or a header is FFFF, as number 255 can be.',
    remedy: `Reads do not reach them, and a write to them fails. ${REFLASH}`,
  },
  'bad-element': {
    severity: 'warning',
    summary: 'An element has a header that the driver never writes.',
    cause: 'Power failed while it was being programmed, a bit has flipped, or the layout’s header bits are wrong.',
    remedy: 'Fit the parameters to this dump. With a wrong length, every later element of the page is misread.',
  },
  'data-erased': {
    severity: 'warning',
    summary: 'The last element’s data is all erased, as a power cut in its write would leave it.',
    cause: 'Power failed after its header, or the value really is all ones. The store has no check.',
    remedy: 'The firmware reads it as it stands. Look up the earlier value in its history.',
  },
});
