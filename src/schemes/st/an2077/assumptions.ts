import { hex } from '../../../dump/words';
import type { Assumption } from '../../scheme';
import { roomFor, WORD, type Setup } from './format';
import { LISTED_COUNT } from './params';

export function assumptions(setup: Setup): Assumption[] {
  const { pageSize, setSize, maxCount1, maxCount2, dataOffset, statusOffset } = setup;
  const { sets, statusSize } = roomFor(setup);
  const counts = [100, sets].filter((one) => one > LISTED_COUNT && one <= sets);
  const common: Assumption[] = [
    { param: 'pageSize', text: `A sector has ${pageSize} bytes, which the note’s limit of 1984 data sets just fills.` },
    {
      param: 'maxCount1',
      text: `The first sector takes ${maxCount1} data sets; the note’s listing has 35 and its text 100.`,
      alternatives: counts,
    },
    {
      param: 'maxCount2',
      text: `The second sector takes ${maxCount2} data sets, like the first.`,
      alternatives: counts,
    },
    {
      param: 'dataOffset',
      text: `The data sets start at offset ${hex(dataOffset)}; the note names them before the status bits.`,
      alternatives: [statusSize, statusSize + 2 * WORD],
    },
    {
      param: 'statusOffset',
      text: `The status bits start at offset ${hex(statusOffset)}, clear of the most data sets that fit.`,
      alternatives: [0, Math.max(maxCount1, maxCount2) * setSize, pageSize - WORD - statusSize],
    },
    {
      param: 'bitOrder',
      text: 'The lowest bit of a status word stands for its first data set, as a plain shift gives.',
      alternatives: ['msb-first'],
    },
    { param: 'endian', text: 'Words are little-endian, as on the STR71x.', alternatives: ['big'] },
    {
      param: 'markSize',
      text: 'The mark fills the last 32-bit word; the note says “word” but prints 16 bits.',
      alternatives: [2],
    },
    {
      param: 'counting',
      text: 'Only the leading run of used status bits counts, since they are used in order.',
      alternatives: ['all'],
    },
    {
      param: 'initAtBoot',
      text: 'The firmware formats only blank flash. The note’s sample program formats at every start.',
    },
  ];
  if (setup.variant === 'example') {
    return [
      ...common,
      {
        param: 'bitsTogether',
        text: 'A transfer clears its two status bits together, as the note makes that one step.',
      },
    ];
  }
  return [
    ...common,
    { param: 'setSize', text: 'A data set has 4 bytes, as in the note’s example.', alternatives: [8, 16, 32, 64] },
    {
      param: 'newFirst',
      text: 'The new data set is marked valid before the last one is marked old, so that there always is one.',
    },
    { text: 'The bank status is the low byte of the mark. A sector is marked ACTIVE just before the other says so.' },
  ];
}
