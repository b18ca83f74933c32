// Reads that succeed and may still be wrong. None of these can be proved from here, so each is a hint.
import { rangeOf, type Capture } from '../../analysis/capture';
import { clip, type Memory } from '../../dump/memory';
import { formatAddress, hex } from '../../dump/words';
import { modelOf, type Region } from '../../layout/region';
import type { Tool } from './adapter/launch';

export interface Hint {
  severity: 'info' | 'warning';
  text: string;
  /** The cure, to copy. */
  command?: string;
}

export interface Evidence {
  tools: Tool[];
  regions: Region[];
  /** Of the newest snapshot, one for each region; none if nothing could be read. */
  captures: Capture[];
  /** Whether the flash was the same at each of several stops. */
  hasNeverChanged: boolean;
  /** What the launched ELF file loads. */
  firmware: Memory;
}

/** No ESP32 maps flash below this address. */
const ESP_MAPPED = 0x3c000000;
/** Where ESP-IDF's default partition table puts NVS. */
const ESP_DEFAULT = { base: 0x9000, size: 0x6000 };

export function hintsFor(evidence: Evidence): Hint[] {
  const { tools, regions, captures, hasNeverChanged } = evidence;
  if (!regions.length) return tools.includes('espIdf') ? [partitionHint(ESP_DEFAULT)] : [];
  return [
    ...regions.flatMap((region, i) => regionHint(region, captures.at(i)) ?? []),
    ...(hasNeverChanged ? cacheHints(evidence) : []),
  ];
}

function regionHint(region: Region, capture?: Capture): Hint | undefined {
  const isRead = capture && !capture.unknown.length;
  const isAll = (value: number): boolean => Boolean(isRead && capture.bytes.every((byte) => byte === value));
  const { bytesPerAddress = 1, physics } = modelOf(region);
  if (region.scheme === 'esp-idf-nvs' && region.base < ESP_MAPPED && (!isRead || isAll(0) || isAll(0xff))) {
    return partitionHint(region);
  }
  if (isAll(0) && physics.erased.some(Boolean)) {
    const text = `Every byte of ${region.name} reads 0x00. Read-out protection and unmapped memory can look like this.`;
    return { severity: 'warning', text };
  }
  if (bytesPerAddress === 1) return undefined;
  const text =
    `Flashlens asks for ${region.name} at byte address ${formatAddress(region.base)}. Whether this debugger counts ` +
    'program memory in bytes has not been verified, so compare the first bytes with its own memory view.';
  return { severity: 'warning', text };
}

function partitionHint({ base, size }: Pick<Region, 'base' | 'size'>): Hint {
  const command = `esptool.py read_flash ${hex(base)} ${hex(size)} nvs.bin`;
  const text =
    'An ESP32 does not map its NVS partition into memory, so expect a debugger not to reach it. ' +
    `End the session, dump the partition with “${command}”, and open that file with Flashlens.`;
  return { severity: 'warning', text, command };
}

function cacheHints({ tools, regions, firmware }: Evidence): Hint[] {
  const hint = (cause: string, command: string): Hint[] => [
    {
      severity: 'info',
      text: `No byte has changed so far. If the firmware has written, ${cause} “${command}”.`,
      command,
    },
  ];
  if (tools.includes('jLink')) {
    const first = Math.min(...regions.map(({ base }) => base));
    const last = Math.max(...regions.map(({ base, size }) => base + size - 1));
    const command = `ExcludeFlashCacheRange ${hex(first, 8)}-${hex(last, 8)}`;
    return hint('J-Link’s flash cache may be hiding it. Give J-Link', command);
  }
  if (tools.includes('pyOcd')) {
    const options = '-O cache.enable_memory=false -O cache.read_code_from_elf=false';
    return hint('pyOCD may be answering from its cache or from the ELF file. Start it with', options);
  }
  if (!regions.some((region) => clip(firmware, rangeOf(region)).length)) return [];
  const cause = 'GDB may be answering from the ELF file, which holds bytes of this store. Give GDB';
  return hint(cause, 'set trust-readonly-sections off');
}
