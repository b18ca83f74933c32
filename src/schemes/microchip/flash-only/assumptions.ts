import { crcNames } from '../../mechanisms/crc';
import type { Assumption } from '../../scheme';
import { CRC_SIZE, type Setup } from './format';

export function assumptions({ slotSize, slotsPerPage, structures }: Setup): Assumption[] {
  const dataOffset = structures[0].values[0].offset;
  const words = Array.from({ length: Math.min(Math.floor(slotSize / CRC_SIZE), 256) }, (_, word) => word * CRC_SIZE);
  return [
    {
      param: 'pageSize',
      text: 'A block has 256 bytes, the least that the note calls typical.',
      alternatives: [512, 1024, 2048, 4096, 8192],
    },
    {
      param: 'slotsPerPage',
      text: `A block holds ${slotsPerPage} copies, back to back, ${slotSize} bytes apart; the note’s example has 4.`,
      alternatives: [1, 2, 8, 16, 32, 64],
    },
    { param: 'hasVersion', text: 'There is a version byte, as in the note’s outline.', alternatives: [false] },
    {
      param: 'dataOffset',
      text: `The values begin at byte ${dataOffset}, where a compiler puts a 32-bit field. The CRC cannot confirm it.`,
      alternatives: [5, 6],
    },
    { param: 'padding', text: 'Padding is saved as 0, as a static structure holds it.' },
    {
      param: 'versions',
      text: 'There is one version, numbered 1, with its CRC in the slot’s last four bytes.',
      alternatives: words.filter((at) => at > dataOffset).map((crcOffset) => [{ version: 1, crcOffset }]),
    },
    {
      param: 'crcPerVersion',
      text: 'Each version keeps the earlier versions’ CRCs, as in the note’s second outline.',
      alternatives: structures.length > 1 ? [false] : [],
    },
    { param: 'crc', text: 'The CRC is that of zlib and Ethernet, the most common.', alternatives: crcNames(32) },
    {
      param: 'crcStart',
      text: 'A CRC covers every byte before it, so that it guards the counter too.',
      alternatives: [4, ...(structures.length > 1 ? ['previous'] : [])],
    },
    { param: 'endian', text: 'Numbers are little-endian, as on PIC32 and SAM parts.', alternatives: ['big'] },
    { param: 'firstCounter', text: 'The first save has counter 1, one more than a default of 0, and takes slot 0.' },
    { param: 'eraseAhead', text: 'The save that fills a block erases the next, as in the note’s example.' },
    { param: 'eraseAtBoot', text: 'The erase that must follow a reset waits for the save that needs the block.' },
    { text: 'The counter decides which copy is newest; the version only breaks a tie.' },
  ];
}
