// What the layout's JSON Schema allows at a place, through its lists, unions and references.
import type { ParsedNode } from 'yaml';
import { layoutJsonSchema, type JsonSchema } from '../../layout/jsonSchema';
import type { Path } from '../../layout/remark';
import { fieldIn } from './cursor';

let whole: JsonSchema | undefined;

/** Every schema that may apply at the path, outermost first. `parents` settle which side of a union is meant. */
export function shapesAt(
  path: Path,
  parents: readonly ParsedNode[],
  root = (whole ??= layoutJsonSchema()),
): JsonSchema[] {
  const expand = (schema: unknown, node?: ParsedNode): JsonSchema[] => {
    if (!isSchema(schema)) return [];
    const branches = [...(schema.anyOf ?? []), ...(schema.oneOf ?? [])];
    const fitting = branches.filter((branch) => !contradicts(branch, node));
    const inner = [
      schema.$ref && follow(root, schema.$ref),
      isSchema(schema.if) && confirms(schema.if, node) && schema.then,
      ...(schema.allOf ?? []),
      ...(fitting.length ? fitting : branches),
    ];
    return [schema, ...inner.flatMap((one) => expand(one, node))];
  };
  return path.reduce<JsonSchema[]>(
    (shapes, step, depth) => shapes.flatMap((shape) => expand(childOf(shape, step), parents[depth + 1])),
    expand(root, parents[0]),
  );
}

export function hasType(shapes: JsonSchema[], type: string): boolean {
  return shapes.some((shape) => [shape.type].flat().some((one) => one === type));
}

/** The values that a shape lists, each with what is said of it alone. */
export function choicesOf(shapes: JsonSchema[]): { value: unknown; description?: string }[] {
  return shapes.flatMap((shape) => {
    if (shape.const !== undefined) return { value: shape.const, description: shape.description };
    return (shape.enum ?? (shape.type === 'boolean' ? [true, false] : [])).map((value) => ({ value }));
  });
}

function childOf(shape: JsonSchema, step: PropertyKey): unknown {
  if (typeof step === 'number') return Array.isArray(shape.items) ? shape.items[step] : shape.items;
  const { properties = {} } = shape;
  return Object.hasOwn(properties, step) ? properties[String(step)] : shape.additionalProperties;
}

function follow(root: JsonSchema, reference: string): unknown {
  const steps = reference.split('/').slice(1);
  return steps.reduce<unknown>((schema, step) => (isSchema(schema) ? schema[step] : undefined), root);
}

/** For each field that the schema fixes and the map gives: whether the two agree. */
function agreements({ properties = {} }: JsonSchema, node: ParsedNode | undefined): boolean[] {
  return Object.entries(properties).flatMap(([name, field]) => {
    const given = fieldIn(node, name);
    return isSchema(field) && field.const !== undefined && given !== undefined ? given === field.const : [];
  });
}

function confirms(schema: JsonSchema, node: ParsedNode | undefined): boolean {
  return agreements(schema, node).includes(true);
}

function contradicts(schema: JsonSchema, node: ParsedNode | undefined): boolean {
  return agreements(schema, node).includes(false);
}

function isSchema(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null;
}
