// A scheme's parameters for people: the parameter form and the docs' tables.
import * as z from 'zod';
import { hex } from '../dump/words';
import { paramsSchema } from './configure';
import type { Scheme } from './scheme';

export interface ParamDescription {
  name: string;
  description: string;
  default?: unknown;
  /** Every legal value, where there is a short list of them. */
  choices?: unknown[];
  /** The legal values in a few words. */
  legal: string;
}

type Node = z.core.JSONSchema.JSONSchema;

export function describeParams(scheme: Scheme): ParamDescription[] {
  const { properties = {} } = z.toJSONSchema(paramsSchema(scheme), { unrepresentable: 'any' });
  return Object.entries(properties as Record<string, Node>).map(([name, node]) => ({
    name,
    description: node.description ?? '',
    default: node.default,
    choices: choicesOf(node),
    legal: legalOf(node),
  }));
}

/** A parameter's value as a layout would have it. Large numbers that are not sizes read better in hex. */
export function formatParam(value: unknown): string {
  if (typeof value === 'number') return value > 4096 && value % 100 && value % 256 ? hex(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(formatParam).join(', ')}]`;
  if (typeof value !== 'object' || !value) return String(value ?? '');
  const entries = Object.entries(value).filter(([, one]) => one !== undefined);
  return `{ ${entries.map(([name, one]) => `${name}: ${formatParam(one)}`).join(', ')} }`;
}

function choicesOf(node: Node): unknown[] | undefined {
  return node.type === 'boolean' ? [true, false] : (node.enum ?? (node.const === undefined ? undefined : [node.const]));
}

function legalOf(node: Node): string {
  const choices = choicesOf(node);
  if (choices) return choices.length > 8 ? `a name such as ${choices[0]}` : choices.join(', ');
  if (node.anyOf) return node.anyOf.map((one) => legalOf(one as Node)).join(', or ');
  if (node.type === 'array') return `a list${node.items ? `; each ${legalOf(node.items as Node)}` : ''}`;
  if (node.type === 'object') return node.properties ? `{ ${Object.keys(node.properties).join(', ')} }` : 'a map';
  if (node.minimum === undefined) return 'text';
  const upper = (node.maximum ?? Infinity) > 0xffff ? 'or more' : `to ${formatParam(node.maximum)}`;
  return `${node.minimum} ${upper}${node.multipleOf ? `, a multiple of ${node.multipleOf}` : ''}`;
}
