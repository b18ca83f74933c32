import { FindingCatalog } from '../../findings';

export const FINDINGS = new FindingCatalog('ti-spma078', {
  'no-valid-image': {
    severity: 'error',
    summary: 'A dataset has no valid image.',
    cause: 'The assumed CRC, size or place is not the firmware’s, a format was cut, or both sectors are damaged.',
    remedy: 'Fit the parameters to the dump first. An application that follows the note formats it, losing its data.',
  },
  'newest-corrupt': {
    severity: 'error',
    summary: 'The newest image of a dataset is damaged, so an older one is used.',
    cause: 'A cut during the hardware’s hidden erase can leave a whole sector unstable (erratum MEM#07).',
    remedy: 'Dump the part twice and compare, since unstable bits can differ. Have the firmware write the data again.',
  },
  'write-interrupted': {
    severity: 'warning',
    summary: 'Power failed while a dataset was being written.',
    cause: 'The first two counts are written before the data, and the third after it.',
    remedy: 'Nothing: only that write is lost, and the image before it is used.',
  },
  'older-corrupt': {
    severity: 'warning',
    summary: 'An older image of a dataset is not valid.',
    cause: 'A hidden erase was cut (erratum MEM#07), a bit has flipped, or the format left it so.',
    remedy: 'Nothing: a newer image is valid, and later writes replace this one.',
  },
  'dataset-blank': {
    severity: 'info',
    summary: 'A dataset has never been written.',
    cause: 'The part is new, or the firmware has fewer datasets than the layout.',
    remedy: 'FeeInit returns FEE_NOT_OK until the application formats the dataset.',
  },
});
