// The layout file as a JSON Schema, with each scheme's own parameters. It also drives completion and hovers.
import * as z from 'zod';
import { paramsSchema } from '../schemes/configure';
import { LAYOUT_SCHEMES } from '../schemes/registry';
import { layoutSchema, regionSchema } from './schema';
import { variableSchema } from './values/variable';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const TYPED_NUMBER = '^ *(0[xX][0-9a-fA-F_]+|[0-9_]+ *([kKmM]([iI]?[bB])?)?) *$';

export function layoutJsonSchema(): JsonSchema {
  const { shape } = regionSchema;
  const link = (name: string): JsonSchema => ({ $ref: `#/definitions/${name}` });
  const choices = LAYOUT_SCHEMES.map(({ id, title, description }) =>
    z.literal(id).describe(`${title}. ${description}.`),
  );
  const region = regionSchema
    .extend({
      scheme: z.union(choices).describe(shape.scheme.description ?? ''),
      variables: z
        .record(z.string(), z.unknown().meta(link('variable')))
        .optional()
        .describe(shape.variables.description ?? ''),
    })
    .meta({
      allOf: LAYOUT_SCHEMES.map(({ id }) => ({
        if: { properties: { scheme: { const: id } }, required: ['scheme'] },
        then: { properties: { params: link(id) } },
      })),
    });
  const regions = z
    .array(region)
    .min(1)
    .describe(layoutSchema.shape.regions.description ?? '');
  const outer = convert(layoutSchema.extend({ regions }), '');
  const parts = [
    ['variable', variableSchema] as const,
    ...LAYOUT_SCHEMES.map((one) => [one.id, paramsSchema(one)] as const),
  ];
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Flashlens layout',
    ...outer,
    definitions: Object.fromEntries(parts.map(([name, schema]) => [name, convert(schema, `/definitions/${name}`)])),
  };
}

/** `home` is where the result will stand in the whole, which the references of a recursive schema must know. */
function convert(schema: z.ZodType, home: string): JsonSchema {
  const json = z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any', override });
  return JSON.parse(JSON.stringify({ ...json, $schema: undefined }).replaceAll('"$ref":"#', `"$ref":"#${home}`));
}

/** Most integers may also be typed as text, such as `2K`. For that reason zod leaves out their defaults. */
function override({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodType; jsonSchema: JsonSchema }): void {
  if (zodSchema instanceof z.ZodDefault) jsonSchema.default = zodSchema.def.defaultValue;
  if (jsonSchema.type !== 'integer' || z.safeParse(zodSchema, '2K').error?.issues[0].code === 'invalid_type') return;
  Object.assign(jsonSchema, { type: ['integer', 'string'], pattern: TYPED_NUMBER });
}
