import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import type { CodeAction, Diagnostic, MarkupContent } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import * as z from 'zod';
import { layoutJsonSchema } from '../../../src/layout/jsonSchema';
import { complete } from '../../../src/server/layouts/completion';
import { cursorAt } from '../../../src/server/layouts/cursor';
import { applyFix } from '../../../src/server/layouts/fixes';
import { hover } from '../../../src/server/layouts/hover';
import { shapesAt } from '../../../src/server/layouts/shapes';
import { LAYOUT_LANGUAGE, READ_FILE, type ReadFileParams } from '../../../src/server/protocol';
import { serve } from '../../../src/server/serve';
import { layoutFixture, validated } from '../../support/validation';

const URI = 'memory:/project/a.flash.yaml';
const REGION = 'regions:\n  - scheme: st-an2594\n    base: 0x0800F800\n';

/** A document, and the position of the `|` in it. */
function at(marked: string) {
  const document = TextDocument.create(URI, LAYOUT_LANGUAGE, 1, marked.replace('|', ''));
  return [document, document.positionAt(marked.indexOf('|'))] as const;
}

describe('completion in a layout', () => {
  const offered = (marked: string) => complete(...at(marked)).map(({ label }) => label);
  const CASES: [string, string, string[], string[]][] = [
    ['an empty file', '|', ['device', 'regions', 'New layout'], ['scheme']],
    ['parts', 'device: stm32|', ['STM32F103C8', 'ESP32'], []],
    ['a new entry', 'regions:\n  - |', ['scheme', 'New region'], ['device']],
    ['the line after a list', `${REGION}  |`, ['New region'], []],
    ['schemes', 'regions:\n  - scheme: |\n    base: 0', ['st-an2594', 'zephyr-nvs'], []],
    ['the fields not yet given', `${REGION}    |\n`, ['params', 'size'], ['base', 'New region']],
    ['the scheme’s own parameters', `${REGION}    params:\n      pa|`, ['pageSize', 'keys'], ['writeBlockSize']],
    ['parameters in braces', `${REGION}    params: { pageSize: 1K, | }`, ['variant'], ['pageSize']],
    ['braces that are still open', `${REGION}    params: { |`, ['variant'], []],
    ['a parameter’s values', `${REGION}    params: { variant: | }`, ['cube', 'stdperiph'], ['v6']],
    [
      'a nested member',
      `${REGION}    variables:\n      1: { members: [{ members: [{ | }] }] }`,
      ['bits'],
      ['writesPerDay'],
    ],
    ['types', `${REGION}    variables:\n      1: { type: | }`, ['u16', 'f32'], []],
    ['a side of a union', 'device:\n  sectors:\n    - |', ['size', 'count'], []],
  ];
  for (const [title, marked, wanted, unwanted] of CASES) {
    it(`knows ${title}`, () => {
      const labels = offered(marked);
      assert.deepEqual(labels.filter((label) => [...wanted, ...unwanted].includes(label)).sort(), wanted.toSorted());
    });
  }

  it('offers nothing in a comment', () => assert.deepEqual(offered(`${REGION}    # pa|`), []));

  it('follows the side of a union that a field selects', () => {
    const field = z.discriminatedUnion('role', [
      z.strictObject({ role: z.literal('key'), size: z.int() }),
      z.strictObject({ role: z.literal('check'), crc: z.int() }),
    ]);
    const text = 'fields: [{ role: check, x }]';
    const { parents } = cursorAt(text, text.indexOf('x'))!;
    const shapes = shapesAt(['fields', 0], parents, z.toJSONSchema(z.object({ fields: z.array(field) })));
    assert.deepEqual(
      shapes.flatMap(({ properties }) => Object.keys(properties ?? {})),
      ['role', 'crc'],
    );
  });
});

describe('hovers in a layout', () => {
  async function shown(marked: string) {
    const { validation } = await validated(marked.replace('|', ''));
    return (hover(...at(marked), validation.scene)!.contents as MarkupContent).value;
  }

  it('explain a parameter, a number, a scheme, a part and a base', async () => {
    assert.match(await shown(`${REGION}    params: { page|Size: 2K }`), /Bytes in a page.*Default: `1024`/s);
    assert.match(await shown(`${REGION}    params: { pageSize: |2K }`), /^2048 = 0x800 = 2 KiB/);
    assert.match(await shown(REGION.replace('st-', 'st|-')), /\*\*ST AN2594\*\*/);
    assert.match(await shown(`device: stm32|f103c8t6\n${REGION}`), /64 × 1 KiB.*10,000 erases \(not confirmed\)/s);
    assert.match(await shown(`device: STM32F103C8\n${REGION.replace('0x', '0|x')}`), /0x0800FFFF.*units 62 to 63/s);
  });

  it('keep a name as text', async () =>
    assert.match(await shown(`${REGION.replace('0x', '0|x')}    name: "[a](b)"`), /\\\[a\\\]\(b\)/));
});

describe('applying a fix', () => {
  const set = (text: string, ...names: string[]) =>
    applyFix(text, { title: '', changes: names.map((name) => ({ path: [0, 'params', name], text: '2' })) });
  const CASES: [string, string][] = [
    ['- params: { a: 1 } # kept', '- params: { a: 2 } # kept'],
    ['- params: { b: 1 }', '- params: { b: 1, a: 2 }'],
    ['- params: {}', '- params: { a: 2 }'],
    ['- params:\n  c: 1', '- params: { a: 2 }\n  c: 1'],
    ['- params:\n    b: 1 # kept\n', '- params:\n    b: 1 # kept\n    a: 2\n'],
    ['- params:\n    a:\n    - 1\n    b: 1', '- params:\n    a: 2\n    b: 1'],
    ['- c: 1\r\n- c: 2', '- c: 1\r\n  params: { a: 2 }\r\n- c: 2'],
    ['- c: &c { b: 1 }\n  params: *c', '- c: &c { b: 1 }\n  params: { <<: *c, a: 2 }'],
  ];
  for (const [before, after] of CASES) it(JSON.stringify(before), () => assert.equal(set(before, 'a'), after));
  it('makes one map for two new fields', () =>
    assert.equal(set('- c: 1', 'a', 'b'), '- c: 1\n  params: { a: 2, b: 2 }'));
});

describe('the JSON Schema', () => {
  it('has a target for each reference, and takes numbers as text', () => {
    const schema = layoutJsonSchema();
    const references = JSON.stringify(schema).match(/(?<="\$ref":"#\/)[^"]+/g)!;
    for (const reference of references)
      assert.ok(
        reference.split('/').reduce((part, step) => part[step] as never, schema),
        reference,
      );
    assert.ok(shapesAt(['reserved', 0, 'size'], []).some(({ pattern }) => new RegExp(pattern!).test('2 KiB')));
  });
});

describe('the language server', () => {
  async function connect(files: Record<string, Uint8Array> = {}) {
    const [up, down] = [new PassThrough(), new PassThrough()];
    serve(createConnection(new StreamMessageReader(up), new StreamMessageWriter(down)));
    const client = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
    const watched: string[] = [];
    let onDiagnostics: (diagnostics: Diagnostic[]) => void;
    client.onNotification('textDocument/publishDiagnostics', ({ diagnostics }) => onDiagnostics(diagnostics));
    client.onRequest('client/registerCapability', ({ registrations }) => {
      watched.push(registrations[0].registerOptions.watchers[0].globPattern.pattern);
    });
    client.onRequest(READ_FILE, ({ uri }: ReadFileParams) =>
      files[uri] ? { stamp: '1', base64: Buffer.from(files[uri]).toString('base64') } : { failure: 'It is not there.' },
    );
    client.listen();
    await client.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    /** Sends a notification, and gives the diagnostics that follow. */
    const tell = (method: string, params: object) =>
      new Promise<Diagnostic[]>((resolve) => {
        onDiagnostics = resolve;
        void client.sendNotification(method, params);
      });
    const open = (text: string) =>
      tell('textDocument/didOpen', { textDocument: { uri: URI, languageId: LAYOUT_LANGUAGE, version: 1, text } });
    return { client, tell, open, watched };
  }
  const codes = (diagnostics: Diagnostic[]) => diagnostics.map(({ code }) => code);

  it('marks the exact value, and offers the edit that mends it', async () => {
    const { client, open } = await connect();
    const text = `device: STM32F103C8\n${REGION.replace('F800', 'F600 # the store')}`;
    const [{ range, code }] = await open(text);
    const document = TextDocument.create(URI, LAYOUT_LANGUAGE, 1, text);
    assert.deepEqual([code, document.getText(range)], ['region.misaligned', '0x0800F600']);
    const params = { textDocument: { uri: URI }, range, context: { diagnostics: [] } };
    const [{ edit }] = await client.sendRequest<CodeAction[]>('textDocument/codeAction', params);
    assert.equal(TextDocument.applyEdits(document, edit!.changes![URI]), text.replace('F600', 'F800'));
  });

  it('checks again when the firmware is built, and again when it grows', async () => {
    const files: Record<string, Uint8Array> = {};
    const { tell, open, watched } = await connect(files);
    const uri = 'memory:/project/build/app.elf';
    const build = (name: string) => {
      files[uri] = layoutFixture(name);
      return tell('workspace/didChangeWatchedFiles', { changes: [{ uri, type: 2 }] });
    };
    assert.deepEqual(codes(await open(`device: STM32F103C8\nfirmware: [build/app.elf]\n${REGION}`)), [
      'firmware.unreadable',
    ]);
    assert.deepEqual(codes(await build('fits.elf')), ['region.room-left']);
    assert.deepEqual(codes(await build('code-too-big.elf')), ['region.overlaps-firmware']);
    assert.deepEqual(watched, ['app.elf']);
  });

  it('drops a long simulation when the text changes', async () => {
    const { tell, open } = await connect();
    const slow = `lifetimeYears: 99\n${REGION}    params: { pageSize: 1M }\n    variables: { 0x5555: { writesPerDay: 9 } }`;
    await open(slow);
    const change = { textDocument: { uri: URI, version: 2 }, contentChanges: [{ text: 'region: []' }] };
    assert.deepEqual(codes(await tell('textDocument/didChange', change)).sort(), [
      'layout.missing-field',
      'layout.unknown-field',
    ]);
  });
});
