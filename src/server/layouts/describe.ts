// Fields, schemes and parts in Markdown, for hovers and completion.
import { EVIDENCE_WORDS } from '../../analysis/evidence';
import { count, formatAddress, formatBytes, formatSize, hex } from '../../dump/words';
import { describeSectors, type Device } from '../../layout/devices/device';
import type { Figure } from '../../layout/devices/part';
import type { JsonSchema } from '../../layout/jsonSchema';
import type { Scheme } from '../../schemes/scheme';
import { escapeMarkdown } from '../text';
import { choicesOf } from './shapes';

const MOST_CHOICES = 12;

const REWRITES = {
  'clear-bits': 'may clear more bits',
  'zeros-only': 'only with all zeros',
  never: 'not allowed',
  free: 'any value',
};

export function describeField(shapes: JsonSchema[]): string[] {
  const first = <K extends keyof JsonSchema>(name: K): JsonSchema[K] | undefined =>
    shapes.find((shape) => shape[name] !== undefined)?.[name];
  const [description, usual, least, most] = [
    first('description'),
    first('default'),
    first('minimum'),
    first('maximum'),
  ];
  const choices = choicesOf(shapes).map(({ value }) => `\`${value}\``);
  const isPlain = usual !== undefined && (typeof usual !== 'object' || Object.keys(usual ?? {}).length > 0);
  const facts = [
    choices.length > 1 && choices.length <= MOST_CHOICES && `One of ${choices.join(', ')}.`,
    least !== undefined && most !== undefined && most < 0xffffffff && `From ${least} to ${most}.`,
    first('multipleOf') && `A multiple of ${first('multipleOf')}.`,
    isPlain && `Default: \`${JSON.stringify(usual).replaceAll('"', '').replaceAll(',', ', ')}\`.`,
  ];
  return [escapeMarkdown(description ?? ''), facts.filter(Boolean).join(' ')].filter(Boolean);
}

export function describeScheme({ title, description, evidence }: Scheme): string[] {
  return [`**${escapeMarkdown(title)}**, ${EVIDENCE_WORDS[evidence]}`, `${escapeMarkdown(description)}.`];
}

export function describeDevice(device: Device): string[] {
  const { name, base, end, programSize, erased, rewrite, cycles, bank2, writeLimit } = device;
  const size = formatSize(device.size);
  const rows: [string, string | undefined | 0, Figure?][] = [
    ['Flash', `${size}, ${formatAddress(base)}–${formatAddress(end - 1)}`, 'size'],
    ['Erase units', describeSectors(device), 'sectors'],
    ['Bank 2', bank2 && `from ${formatAddress(bank2)}`],
    ['Program unit', programSize && count(programSize, 'byte'), 'programSize'],
    ['Erased', erased && formatBytes(new Uint8Array(erased)), 'erased'],
    ['Second write', rewrite && REWRITES[rewrite], 'rewrite'],
    ['Between erases', writeLimit && `${writeLimit.writes} writes to ${formatSize(writeLimit.bytes)}`, 'writeLimit'],
    ['Rated for', cycles && count(cycles, 'erase'), 'cycles'],
  ];
  const doubt = (figure?: Figure): string => (figure && device.unconfirmed?.includes(figure) ? ' (not confirmed)' : '');
  const lines = rows.flatMap(([label, text, figure]) => (text ? `- ${label}: ${text}${doubt(figure)}` : []));
  return [`**${name}**`, lines.join('\n')];
}

export function describeNumber(value: number): string {
  const size = formatSize(value);
  return [String(value), hex(value), size.endsWith('iB') && value < 2 ** 26 && size].filter(Boolean).join(' = ');
}
