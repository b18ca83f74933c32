import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { PassThrough } from 'node:stream';
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import type { Diagnostic, Hover, InlayHint, MarkupContent, Range } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import manifest from '../../../package.json';
import { chooseLayout } from '../../../src/analysis/choose';
import { imageFile } from '../../../src/analysis/imageFile';
import { inspect } from '../../../src/analysis/inspect';
import { buildCleanImage } from '../../../src/analysis/rescue';
import { hasHexRows } from '../../../src/dump/glance';
import { locateBytes } from '../../../src/dump/locate';
import { decodeText } from '../../../src/dump/text';
import { loadLayout } from '../../../src/layout/load';
import type { Region } from '../../../src/layout/region';
import { SCHEMES } from '../../../src/schemes/registry';
import { OpenDumps } from '../../../src/server/dumps/openDumps';
import { DUMP_CONTEXT, DUMP_CONTEXT_CHANGED, type DumpContext } from '../../../src/server/protocol';
import { serve } from '../../../src/server/serve';
import { askHere, type Ask } from '../../../src/server/dumps/thread';
import { sampleFiles } from '../../support/samples';
import { bytesOf, readSample, record, SAMPLES } from '../dump/samples';

const URI = 'memory:/unit.hex';
const EVERYTHING = { start: { line: 0, character: 0 }, end: { line: 1e6, character: 0 } };
const textOf = (file: string) => decodeText(bytesOf(file));
const HEX = textOf('objcopy.hex');
/** In `HEX`: the first digit of the current value of key 0x5555, at 0x0800F89C. */
const BOOT_COUNT = { line: 10, character: 33 };

const SETTINGS: Region = {
  name: 'settings',
  scheme: 'st-an2594',
  base: 0x0800f800,
  size: 2048,
  params: {},
  variables: { 21845: { name: 'bootCount', type: 'u16' } },
};
const naming = (variable: Region['variables'][string]) => ({ ...SETTINGS, variables: { 21845: variable } });

function contextWith(regions: Region[], more?: Partial<DumpContext>): DumpContext {
  const layouts = regions.map((region) => ({ regions: [region] }));
  return {
    offer: { layouts },
    layoutNames: regions.map((_, i) => `${i}.flash.yaml`),
    isMeant: false,
    notes: [],
    ...more,
  };
}

const valueOf = (hover?: Hover) => (hover?.contents as MarkupContent | undefined)?.value ?? '';

function opened(text: string, context = contextWith([SETTINGS]), languageId = 'intel-hex') {
  const dumps = new OpenDumps();
  const document = TextDocument.create(URI, languageId, 1, text);
  const diagnostics = dumps.read({ uri: URI, languageId, version: 1, text }, context);
  const hints = dumps.hints(URI, EVERYTHING) ?? [];
  return {
    diagnostics,
    hints,
    outline: dumps.outline(URI) ?? [],
    textAt: (range: Range) => document.getText(range),
    hintsOn: (line: number) =>
      hints.filter(({ position }) => position.line === line).flatMap(({ label }) => String(label).trim().split(' · ')),
    source: (position = BOOT_COUNT) => valueOf(dumps.hover(URI, position)),
    /** As it reads on screen. */
    hover: (position = BOOT_COUNT) => valueOf(dumps.hover(URI, position)).replace(/\\(.)|\*\*/g, '$1'),
  };
}

async function sample(scheme: string) {
  const files = sampleFiles(scheme);
  const { regions } = await loadLayout(files['board.flash.yaml'], { readFile: () => Promise.reject() });
  return { text: files['unit.hex'], regions };
}

describe('hovers in a dump', () => {
  it('give the value, the address, the field, the page and the layout', () => {
    const shown = opened(HEX).hover({ ...BOOT_COUNT, character: 38 });
    assert.match(shown, /^bootCount \(0x5555\) = 2024 · current/);
    assert.match(
      shown,
      /Page 0, 0x0800F89C–0x0800F89F\s+Byte 0x0800F89E is in key: 0x5555\s+Other fields: value: E8 07/,
    );
    assert.match(shown, /settings in 0\.flash\.yaml/);
  });

  it('are only on data', () => {
    const { hover } = opened(HEX);
    assert.deepEqual(
      [3, 8, 41].map((character) => hover({ line: 10, character })),
      ['', '', ''],
    );
  });

  it('name the member that a byte belongs to', () => {
    const members = [
      { name: 'low', type: 'u8' },
      { name: 'high', type: 'u8' },
    ];
    const shown = opened(HEX, contextWith([naming({ members })])).hover({ ...BOOT_COUNT, character: 35 });
    assert.match(shown, /0x0800F89D is in value: E8 07, member high = 7 /);
  });

  it('give the address of a byte outside the stores', () => {
    const { hover } = opened(record('0000042000') + record('12300055AA') + HEX);
    assert.match(hover({ line: 1, character: 11 }), /^0x20001231 · not part of a store/);
  });

  it('show the notes on any byte of the record, and no others', () => {
    const notes = [
      { address: 0x0800f89f, length: 1, text: 'mine' },
      { address: 0x0800f8a0, length: 1, text: 'next' },
    ];
    assert.deepEqual(
      opened(HEX, contextWith([SETTINGS], { notes }))
        .hover()
        .match(/Note: \w+/g),
      ['Note: mine'],
    );
  });

  it('keep names and notes from becoming markup', () => {
    const markup = '![a](http://b) <i> `c` www.d.com\n- e\n1. f\n===';
    const notes = [{ address: 0x0800f89c, length: 1, text: markup }];
    const region = { ...naming({ name: markup, unit: markup, type: 'u16' }), name: markup };
    const { source, hover } = opened(HEX, contextWith([region], { notes, layoutNames: [markup] }));
    assert.doesNotMatch(source().replace(/\\./g, ''), /[[<`]|http:|www\.|^(- |1\.|===)/m);
    assert.ok(hover().includes(markup.replaceAll('\n', '  \n')));
  });

  it('say what was detected or assumed', () => {
    assert.match(opened(HEX, contextWith([])).hover(), /^0x5555 = .*detected without a layout/s);
    const offer = { layouts: [{ regions: [{ ...SETTINGS, base: 0x08000000 }], flashBase: 0x08000000 }] };
    const { hover } = opened(textOf('xxd-used-part.txt'), contextWith([SETTINGS], { offer }), 'plaintext');
    assert.match(hover({ line: 0, character: 10 }), /taken to start with the flash, at 0x08000000/);
  });

  for (const { id } of SCHEMES.filter(({ evidence }) => evidence !== 'user')) {
    it(`agree with the outline and the hints on ${id}`, async () => {
      const { text, regions } = await sample(id);
      const context = contextWith(regions);
      const { outline, hover, hintsOn } = opened(text, context);
      const { pages, values, findings } = inspect(
        chooseLayout(locateBytes(text).dump, context.offer).chosen.captures[0],
      );
      const isNoteOnly = findings.some(({ code }) => code === 'scheme.note-only');
      const records = outline[0].children!.flatMap((page) => page.children!);
      assert.equal(outline[0].children!.length, pages.length);
      assert.equal(records.length, values.size);
      assert.equal(outline[0].detail!.includes('note alone'), isNoteOnly);
      for (const { name, detail, selectionRange } of records) {
        const shown = hover(selectionRange.start);
        assert.ok(shown.startsWith(`${name} = ${detail}`), shown);
        assert.equal(shown.includes('note alone'), isNoteOnly);
        assert.ok(hintsOn(selectionRange.start.line).join().includes(name.split(' (')[0]), name);
      }
    });
  }
});

describe('every saved form of one image', () => {
  const texts = SAMPLES.filter(({ file, expect }) => expect === 'reference' && !/\.(bin|elf|uf2|h)$/.test(file));
  for (const { file, base, hasAddresses } of texts) {
    it(`has the value at its digits in ${file}`, async () => {
      const text = textOf(file);
      const region = hasAddresses ? { ...SETTINGS, base } : SETTINGS;
      const { outline, hover, textAt } = opened(text, contextWith([region], { name: file }), 'plaintext');
      assert.ok(await hasHexRows(text, async () => undefined));
      const { selectionRange } = outline[0].children![0].children!.find(({ name }) => name.startsWith('bootCount'))!;
      assert.match(textAt(selectionRange), /^(e8|07|55)/i);
      assert.match(hover(selectionRange.start), /^bootCount \(0x5555\) = 2024/);
    });
  }
});

describe('a listing without flash addresses', () => {
  it('is served when its store is damaged, or when it has only a part of a sound one', () => {
    const served = (text: string) => opened(text, contextWith([{ ...SETTINGS, base: 0 }]), 'log').diagnostics;
    assert.ok(served(textOf('xxd-p.txt').replace(/^0000/, '1234'))?.length);
    assert.ok(served(textOf('xxd-used-part.txt'))?.length);
  });
});

describe('inlay hints in a dump', () => {
  it('name the page, the current values and the superseded records at the end of their line', () => {
    const { hintsOn, hints } = opened(
      HEX,
      contextWith([SETTINGS], { notes: [{ address: 0x0800f89f, length: 9, text: 'a\nb' }] }),
    );
    assert.equal(hintsOn(1)[0], 'Page 0: VALID');
    assert.deepEqual(hintsOn(10), ['0x7777 = 57005', 'bootCount = 2024', 'note: a', 'old: bootCount, 0x7777']);
    assert.deepEqual(hintsOn(11), ['0x6666 = 25913']);
    assert.ok(hints.every(({ position }) => position.character === 43));
  });

  it('name a value that lies apart from its record', async () => {
    const [region] = (await sample('zephyr-nvs')).regions;
    const named = { ...region, variables: { 1: { name: 'serial', type: 'string' } } };
    const { bytes } = buildCleanImage(named, [{ key: '1', value: new TextEncoder().encode('A-17') }]);
    const { hints } = opened(decodeText(imageFile([{ region, bytes }], 'a.hex')), contextWith([named]));
    assert.equal(hints.filter(({ label }) => String(label).includes('serial = "A-17"')).length, 2);
  });
});

describe('squiggles in a dump', () => {
  it('are absent from a healthy store, and from firmware that holds none of it', () => {
    assert.deepEqual(opened(HEX).diagnostics, []);
    assert.deepEqual(opened(record('0000000102') + record('000001')).diagnostics, []);
  });

  it('mark the line with a wrong checksum, and say there what the store lacks', () => {
    const { line } = SAMPLES.find(({ file }) => file === 'broken-checksum.hex')!;
    const found = opened(textOf('broken-checksum.hex')).diagnostics!.map(({ code, range }) => [
      code,
      range.start.line + 1,
    ]);
    assert.deepEqual(found.slice(0, 2), [
      ['dump.bad-record', line],
      ['dump.unknown-bytes', line],
    ]);
  });

  it('mark the digits of a record, whose hover adds the cause and not the message again', () => {
    const { diagnostics, textAt, hover } = opened(HEX, contextWith([naming({ type: 'u16', max: 9 })]));
    assert.deepEqual(
      diagnostics!.map(({ code, range }) => [code, textAt(range)]),
      [['value.out-of-range', 'E8075555']],
    );
    assert.match(hover(), /Likely cause/);
    assert.ok(!hover().includes(diagnostics![0].message as string));
  });
});

describe('the choice of a layout', () => {
  const elsewhere = { ...SETTINGS, base: 0x08001000 };
  const half = { ...SETTINGS, base: SETTINGS.base + 1024 };
  const choose = (regions: Region[], isBinding?: boolean) =>
    chooseLayout(readSample('objcopy.hex'), { ...contextWith(regions).offer, isBinding });

  it('goes to the best fit, and tells of equals', () => {
    assert.deepEqual(choose([elsewhere, half, SETTINGS]).best, [2]);
    assert.match(opened(HEX, contextWith([half, SETTINGS, SETTINGS])).hover(), /1\.flash\.yaml, one of 2 layouts/);
  });

  it('falls to detection, unless the user gave the regions', () => {
    assert.ok(choose([elsewhere]).chosen.captures[0].region.detected);
    assert.equal(choose([elsewhere], true).chosen.captures[0].region, elsewhere);
  });

  it('moves the text’s addresses with the dump', () => {
    const offer = { layouts: [{ regions: [elsewhere] }], at: elsewhere.base };
    assert.match(opened(HEX, contextWith([elsewhere], { offer })).hover(), /= 2024.*0x0800109C/s);
  });
});

describe('text that is no dump', () => {
  const rows = (line: (i: number) => string) => Array.from({ length: 200 }, (_, i) => `${line(i)}\n`).join('');
  const noise = (i: number) => (Math.imul(i + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0');
  const TEXTS = {
    prose: rows((i) => `12:00:0${i % 10} worker ${i} added a cache at 0x${noise(i)}`),
    packets: rows((i) => `rx 00${i % 2}0: ${(noise(i) + noise(-i)).repeat(2).replace(/../g, '$& ')}`),
    hashes: rows((i) =>
      createHash(i % 7 ? 'md5' : 'sha1')
        .update(String(i))
        .digest('hex'),
    ),
    'a table of numbers': rows(
      (i) => `${1000 + i} ${[1, 2, 3, 4, 5, 6, 7, 8].map((n) => 10 + ((i * n) % 90)).join(' ')}`,
    ),
    'a quoted record': `${rows(() => 'Some words.')}${record('0000042000')}${record('0000000102')}`,
  };
  for (const [name, text] of Object.entries(TEXTS)) {
    it(`gets nothing: ${name}`, async () => {
      const atZero = await Promise.all(
        SCHEMES.filter(({ evidence }) => evidence !== 'user').map(async ({ id }) => ({
          ...(await sample(id)).regions[0],
          base: 0,
        })),
      );
      for (const regions of [[], [SETTINGS], ...atZero.map((region) => [region])]) {
        const { diagnostics, hints, outline } = opened(text, contextWith(regions), 'log');
        assert.ok(!diagnostics && !hints.length && !outline.length, regions[0]?.scheme);
      }
    });
  }

  it('does not activate the extension', () => {
    const { activationEvents, contributes } = manifest;
    assert.doesNotMatch(
      JSON.stringify([activationEvents, contributes.languages]),
      /plaintext|\blog"|\.txt"|"\*"|onStartup/,
    );
  });

  it('is passed over at a glance, in slices, which still finds rows at their joint', async () => {
    let pauses = 0;
    const pause = async () => pauses++;
    assert.equal(await hasHexRows(TEXTS.prose.repeat(100), pause), false);
    assert.ok(pauses > 1);
    assert.ok(await hasHexRows(`${' '.repeat(2 ** 18 - 50)}${'00 11 22 33 44 55 66 77\n'.repeat(4)}`, pause));
  });
});

describe('the language server, on dumps', () => {
  async function connect(ask?: Ask) {
    const [up, down] = [new PassThrough(), new PassThrough()];
    serve(createConnection(new StreamMessageReader(up), new StreamMessageWriter(down)), ask);
    const client = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
    const state = { context: contextWith([SETTINGS]), heard: [] as string[] };
    let onDiagnostics: (diagnostics: Diagnostic[]) => void;
    client.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) => {
      state.heard.push(uri);
      onDiagnostics(diagnostics);
    });
    client.onRequest(DUMP_CONTEXT, ({ uri }: { uri: string }) => (state.heard.push(uri), state.context));
    client.onRequest(() => null);
    client.listen();
    await client.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    /** Sends a notification, and gives the codes of the diagnostics that follow. */
    const tell = (method: string, params: object) =>
      new Promise<unknown[]>((resolve) => {
        onDiagnostics = (diagnostics) => resolve(diagnostics.map(({ code }) => code));
        void client.sendNotification(method, params);
      });
    const open = (text: string, languageId = 'intel-hex', uri = URI) =>
      tell('textDocument/didOpen', { textDocument: { uri, languageId, version: 1, text } });
    const edit = (text: string, version: number) =>
      tell('textDocument/didChange', { textDocument: { uri: URI, version }, contentChanges: [{ text }] });
    const request = <T>(method: string, params: object) =>
      client.sendRequest<T>(`textDocument/${method}`, { textDocument: { uri: URI }, ...params });
    return { state, tell, open, edit, request };
  }

  it('follows the layout and the text, and clears its squiggles at the close', async () => {
    const { state, tell, open, edit, request } = await connect();
    assert.deepEqual(await open(HEX), []);
    state.context = contextWith([naming({ name: 'starts', type: 'u16', max: 9 })]);
    assert.deepEqual(await tell(DUMP_CONTEXT_CHANGED, { uri: URI }), ['value.out-of-range']);
    void edit(`\n${HEX}`, 2);
    assert.match(valueOf(await request('hover', { position: { ...BOOT_COUNT, line: 11 } })), /starts.* = 2024/);
    assert.equal((await request<InlayHint[]>('inlayHint', { range: EVERYTHING }))[0].position.line, 2);
    assert.deepEqual(await tell('textDocument/didClose', { textDocument: { uri: URI } }), []);
  });

  it('neither asks nor tells about ordinary text, until a listing is pasted in', async () => {
    const { state, open, edit, request } = await connect();
    void open('Nothing to see.', 'plaintext');
    await open(HEX, 'intel-hex', 'memory:/other.hex');
    assert.ok(!state.heard.includes(URI));
    assert.ok((await edit(textOf('broken-missing-line-openocd.txt'), 2)).includes('dump.gap'));
    assert.deepEqual(await edit('Gone again.', 3), []);
    assert.equal(await request('hover', { position: BOOT_COUNT }), null);
  });

  it('says so when a reading fails, and tries again at the next edit', async () => {
    const here = askHere();
    let calls = 0;
    const { open, edit } = await connect((name, ...args) =>
      calls++ ? here(name, ...args) : Promise.reject(new Error('No memory.')),
    );
    assert.deepEqual(await open(HEX), ['flashlens.failed']);
    assert.deepEqual(await edit(HEX, 2), []);
  });
});
