import type { Hover, Position } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { rangeOf } from '../../analysis/capture';
import type { Scene, Site } from '../../analysis/validate/scene';
import { count, formatAddress, formatRange, formatSize, listOf, parseNumber } from '../../dump/words';
import { deviceOf, unitIndex, unitsUnder, type Device } from '../../layout/devices/device';
import { keyTableOf } from '../../layout/region';
import { formatKey } from '../../layout/values/describe';
import { findScheme } from '../../schemes/registry';
import { escapeMarkdown, markdown } from '../text';
import { cursorAt, type Cursor } from './cursor';
import { describeDevice, describeField, describeNumber, describeScheme } from './describe';
import { hasType, shapesAt } from './shapes';

/** `scene` is what the last check of this text found, if it has finished. */
export function hover(document: TextDocument, position: Position, scene?: Scene): Hover | undefined {
  const offset = document.offsetAt(position);
  const cursor = cursorAt(document.getText(), offset) ?? cursorAt(document.getText(), offset - 1);
  const paragraphs = cursor ? ((cursor.onKey ? undefined : aboutValue(cursor, scene)) ?? aboutField(cursor)) : [];
  if (!cursor || !paragraphs.length) return undefined;
  const range = { start: document.positionAt(cursor.start), end: document.positionAt(cursor.end) };
  return { contents: markdown(paragraphs), range };
}

function aboutField({ path, parents, value, onKey }: Cursor): string[] {
  const shapes = shapesAt(path, parents);
  const number = onKey || !hasType(shapes, 'integer') ? undefined : parseNumber(String(value));
  return [...(number !== undefined && number > 9 ? [describeNumber(number)] : []), ...describeField(shapes)];
}

function aboutValue({ path, value }: Cursor, scene: Scene | undefined): string[] | undefined {
  const place = path.map((step) => (typeof step === 'number' ? '*' : String(step))).join('.');
  const site = scene?.sites.find(({ entry }) => entry.path[1] === path[1]);
  if (place === 'device' || place === 'device.part') {
    const device = scene?.device ?? deviceOf(String(value));
    return device && describeDevice(device);
  }
  if (place === 'regions.*.scheme') {
    const scheme = findScheme(String(value));
    return scheme && describeScheme({ ...scheme, evidence: site?.model.evidence ?? scheme.evidence });
  }
  if (place === 'regions.*.base' && site) return describeSite(site, scene?.device);
  if (place !== 'regions.*.keyTable' || !site) return undefined;
  const keys = (keyTableOf(site.region) ?? []).map((key) => formatKey(site.region, String(key)));
  return [`${count(keys.length, 'key')}: ${listOf(keys, 20)}`];
}

function describeSite({ region, model, apart }: Site, device: Device | undefined): string[] {
  const { name, base, size } = region;
  const lines = [`**${escapeMarkdown(name)}**: ${formatRange(base, size)}, ${formatSize(size)}`];
  const units = device && !apart ? unitsUnder(device, rangeOf(region)).length : 0;
  if (device && units) {
    const first = unitIndex(device, base);
    lines.push(
      `Erase ${units > 1 ? `units ${first} to ${first + units - 1}` : `unit ${first}`} of the ${device.name}.`,
    );
  }
  if (model.bytesPerAddress && model.bytesPerAddress > 1) {
    lines.push(
      `In bytes as a dump holds them; the program address is ${formatAddress(Math.floor(base / model.bytesPerAddress))}.`,
    );
  }
  return lines;
}
