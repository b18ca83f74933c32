import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { Memory, Range } from '../../../src/dump/memory';
import { Connection, type Send } from '../../../src/extension/debug/adapter/connection';
import { canReadMemory } from '../../../src/extension/debug/adapter/dialects';
import { evaluateNumber, locateVariable, mayWrite, topFrame } from '../../../src/extension/debug/adapter/evaluate';
import { launchedFile, toolsOf } from '../../../src/extension/debug/adapter/launch';
import { readMemory } from '../../../src/extension/debug/adapter/readMemory';
import { ScriptedAdapter } from '../../extensions/scripted-adapter/adapter.cjs';
import { MANNERS } from '../../extensions/scripted-adapter/manners.cjs';

const BASE = 0x08000000;
const FLASH = Uint8Array.from({ length: 0x3000 }, (_, i) => (i * 7 + (i >> 8)) % 199);
const base64 = (bytes: ArrayLike<number>) => Buffer.from(Array.from(bytes)).toString('base64');
const flashAt = (offset: number, length: number): Memory => [
  { address: BASE + offset, bytes: FLASH.slice(offset, offset + length) },
];
const event = (name: string, body?: object) => ({ type: 'event', seq: 0, event: name, body });

let sent: { command: string; args: Record<string, unknown> }[] = [];
const reads = () => sent.filter(({ command }) => command.startsWith('read')).map(({ args }) => args);

/** A stopped target whose adapter is `answer`. A reply that is not ready at once counts as lost. */
function stopped(answer: (args: never, command: string) => unknown, type = 'any') {
  const send: Send = async (command, args) => {
    sent.push({ command, args: { ...args } });
    return answer(args as never, command);
  };
  const connection = new Connection(type, send, 1);
  connection.fromAdapter(event('stopped', { threadId: 1 }));
  return connection;
}

/** The scripted adapter at its first stop, with every message passing through the connection as in VS Code. */
function scripted(script: object = {}, type = 'scripted') {
  let [seq, response] = [0, { success: true, body: undefined, message: '' }];
  const adapter = new ScriptedAdapter({ base: BASE, images: [FLASH], ...script }, (message: never) => {
    if ('request_seq' in message) response = message;
    connection.fromAdapter(message);
  });
  const request = (command: string, args?: object) => {
    const message = { type: 'request', seq: ++seq, command, arguments: args };
    connection.toAdapter(message);
    adapter.handle(message);
    if (!response.success) throw new Error(response.message);
    return response.body;
  };
  const connection: Connection = new Connection(type, async (command, args) => {
    sent.push({ command, args: { ...args } });
    return request(command, args);
  });
  request('initialize');
  request('configurationDone');
  return { connection, request, halt: connection.halt! };
}

const like = (manner: string) => scripted({ manner }, manner === 'platformio' ? 'platformio-debug' : manner);
const read = (connection: Connection, offset: number, length: number) =>
  readMemory(connection.halt!, [{ address: BASE + offset, length }]);

describe('a debug adapter', () => {
  beforeEach(() => (sent = []));
  afterEach('no write was sent', () => {
    for (const { command, args } of sent) {
      assert.match(command, /^(readMemory|read-memory|evaluate|stackTrace|threads)$/);
      if (command === 'evaluate') assert.deepEqual([args.context, /=/.test(String(args.expression))], ['watch', false]);
    }
  });

  describe('reading memory', () => {
    for (const manner of Object.keys(MANNERS)) {
      it(`gets all of the flash from ${manner}, and never a wrong byte at its edges`, async () => {
        assert.ok(canReadMemory(like(manner).connection));
        assert.deepEqual((await read(like(manner).connection, 5, 0x2f00)).memory, flashAt(5, 0x2f00));
        // Memory that starts and ends off a chunk's boundary gives short and shifted replies.
        const edges = fc.record({ start: fc.nat(5000), size: fc.integer({ min: 1, max: 6000 }), over: fc.nat(5000) });
        const property = fc.asyncProperty(edges, async ({ start, size, over }) => {
          // A chunk that ends one byte past memory gets a whole reply from GDB, which nothing can see through.
          fc.pre((start + size + 1) % 1024 !== 0);
          const script = { manner, base: BASE + start, images: [FLASH.subarray(start, start + size)] };
          const { connection } = scripted(script, like(manner).connection.type);
          for (const { address, bytes } of (await read(connection, 0, start + size + over + 2)).memory) {
            assert.ok(address >= BASE + start && address + bytes.length <= BASE + start + size);
            assert.deepEqual([{ address, bytes }], flashAt(address - BASE, bytes.length));
          }
        });
        await fc.assert(property, { seed: 1, numRuns: 60 });
      });
    }

    for (const manner of ['cdt', 'cortex-debug', 'platformio']) {
      it(`keeps just the bytes that exist of a short reply from ${manner}`, async () => {
        for (const [offset, kept] of [
          [0, 0x108],
          [0x108, 0x108],
        ]) {
          const script = { manner, base: BASE + offset, images: [FLASH.subarray(offset, offset + kept)] };
          const { connection } = scripted(script, like(manner).connection.type);
          assert.deepEqual((await read(connection, 0, 0x210)).memory, flashAt(offset, kept));
        }
      });
    }

    it('asks by number, with no offset, in chunks that end at round addresses', async () => {
      const progress: number[] = [];
      const ranges: Range[] = [{ address: BASE + 0xc00, length: 0x2000 }];
      await readMemory(scripted().halt, ranges, { onProgress: (fraction) => progress.push(fraction) });
      assert.deepEqual(reads(), [
        { memoryReference: '0x8000c00', count: 0x400 },
        { memoryReference: '0x8001000', count: 0x1000 },
        { memoryReference: '0x8002000', count: 0xc00 },
      ]);
      assert.deepEqual(progress, [0.125, 0.625, 1]);
    });

    it('goes on after a reply that the adapter capped, and after a hole that it measured', async () => {
      const connection = stopped(({ memoryReference, count }) => {
        const offset = Number(memoryReference) - BASE;
        const end = Math.min(offset + count, offset + 100, offset <= 300 ? 300 : Infinity);
        const unreadableBytes = end === 300 && offset + count > 300 ? 16 : 0;
        return { address: String(BASE + offset), data: base64(FLASH.subarray(offset, end)), unreadableBytes };
      });
      assert.deepEqual((await read(connection, 0, 1000)).memory, [...flashAt(0, 300), ...flashAt(316, 684)]);
    });

    it('takes only what it asked for from a longer reply that starts earlier', async () => {
      const connection = stopped(() => ({ address: '0x08000000', data: base64(FLASH.subarray(0, 64)) }));
      assert.deepEqual((await read(connection, 8, 16)).memory, flashAt(8, 16));
    });

    it('takes nothing from an empty or senseless success', async () => {
      const data = base64(FLASH.subarray(0, 16));
      const bodies = [undefined, null, {}, { address: '0x8000000' }, { address: '0x8000000', data: '' }];
      const senseless = [{ address: '&(x)', data }, { address: '0x20000000', data }, { data: `%${data}` }, { data: 5 }];
      for (const body of [...bodies, ...senseless]) {
        assert.deepEqual(
          await read(
            stopped(() => body),
            0,
            16,
          ),
          { memory: [], failure: undefined },
        );
      }
      const connection = stopped(() => ({ startAddress: BASE, bytes: [1, null] }), 'platformio-debug');
      assert.deepEqual((await read(connection, 0, 2)).memory, []);
    });

    it('reports a refusal, gives up a range that is refused throughout, and reads the next', async () => {
      const ranges = [
        { address: 0, length: 2 ** 20 },
        { address: BASE, length: 16 },
      ];
      assert.deepEqual(await readMemory(scripted().halt, ranges), {
        memory: flashAt(0, 16),
        failure: { kind: 'refused', message: 'Unable to read memory.' },
      });
      assert.equal(reads().length, 9);
    });

    it('asks again for a lost reply, and ends the read when that is lost too', async () => {
      const lost = [1, 3, 4];
      const connection = stopped(({ count }) =>
        lost.includes(sent.length) ? new Promise(() => undefined) : { data: base64(FLASH.subarray(0, count)) },
      );
      assert.deepEqual(await read(connection, 0, 0x3000), {
        memory: flashAt(0, 0x1000),
        failure: { kind: 'unanswered' },
      });
      assert.equal(reads().length, 4);
    });

    it('drops a read that a step overtook, even if the target has stopped again', async () => {
      const { halt, request } = scripted();
      const reading = readMemory(halt, [{ address: BASE, length: 0x3000 }], { onProgress: () => request('next') });
      await assert.rejects(reading, { name: 'AbortError' });
      assert.equal(reads().length, 1);
    });

    it('drops a reply that arrives after the target resumed', async () => {
      const connection: Connection = stopped(() => {
        connection.fromAdapter(event('continued'));
        return { data: base64([1, 2]) };
      });
      await assert.rejects(read(connection, 0, 2), { name: 'AbortError' });
    });

    it('can be cancelled, and never has two requests open', async () => {
      const replies: ((body: object) => void)[] = [];
      const connection = new Connection('any', () => new Promise((resolve) => replies.push(resolve)));
      connection.fromAdapter(event('stopped'));
      const cancel = new AbortController();
      const first = readMemory(connection.halt!, [{ address: BASE, length: 1 }], { signal: cancel.signal });
      await new Promise(setImmediate);
      cancel.abort(new Error('cancelled'));
      await assert.rejects(first, /cancelled/);
      const second = read(connection, 0, 1);
      for (const [i, byte] of [0xee, FLASH[0]].entries()) {
        await new Promise(setImmediate);
        assert.equal(replies.length, i + 1);
        replies[i]({ data: base64([byte]) });
      }
      assert.deepEqual((await second).memory, flashAt(0, 1));
    });
  });

  describe('following the session', () => {
    it('knows that the target runs although no continued event comes', () => {
      const { connection, request, halt } = scripted();
      request('continue');
      assert.deepEqual([connection.halt, halt.signal.aborted], [undefined, true]);
      request('pause');
      assert.equal(connection.halt?.stop, 2);
      request('disconnect');
      connection.fromAdapter(event('stopped'));
      assert.deepEqual([connection.halt, connection.hasEnded], [undefined, true]);
    });

    it('is still at its stop after a step that failed', () => {
      const connection = stopped(() => undefined);
      connection.toAdapter({ type: 'request', seq: 9, command: 'stepOut' });
      connection.fromAdapter({ type: 'response', seq: 0, request_seq: 9, command: 'stepOut', success: false });
      assert.equal(connection.halt?.stop, 1);
    });

    it('reads a stop anew after a memory event or a console command, but not after a watch', () => {
      const { connection, request, halt } = scripted();
      request('evaluate', { expression: 'x', frameId: 7, context: 'watch' });
      assert.equal(connection.halt, halt);
      request('evaluate', { expression: 'load', frameId: 7, context: 'repl' });
      const second = connection.halt!;
      connection.fromAdapter(event('memory', { memoryReference: '&(pages)', offset: 0, count: 4 }));
      assert.deepEqual([halt.signal.aborted, second.signal.aborted, connection.halt?.stop], [true, true, 1]);
    });

    it('goes by capability, which may come late', () => {
      const { connection } = scripted({ capabilities: { supportsReadMemoryRequest: false } });
      assert.equal(canReadMemory(connection), false);
      connection.fromAdapter(event('capabilities', { capabilities: { supportsReadMemoryRequest: true } }));
      assert.equal(canReadMemory(connection), true);
    });

    it('takes the source line from VS Code’s own request', async () => {
      const { connection, request } = scripted();
      request('stackTrace', { threadId: 1 });
      assert.deepEqual([(await topFrame(connection.halt!)).place, sent], ['app.c:10', []]);
      request('next');
      assert.equal((await topFrame(connection.halt!)).place, 'app.c:11');
    });

    it('names the source line, also when the stop names no thread', async () => {
      const { connection } = scripted();
      connection.fromAdapter(event('stopped', {}));
      assert.deepEqual(await topFrame(connection.halt!), { id: 7, place: 'app.c:10' });
    });

    it('finds the ELF file and the debug server in each adapter’s configuration', () => {
      const launches = [
        { program: 'a.elf' },
        { executable: 'a.elf' },
        { executable: 'a.hex', symbolFiles: [{ file: 'a.elf' }] },
        { program: 'a.hex', imageAndSymbols: { symbolFileName: 'a.elf' } },
        { coreConfigs: [{ programBinary: 'a.elf' }] },
      ];
      for (const launch of launches) assert.equal(launchedFile(launch), 'a.elf');
      assert.equal(launchedFile({ program: 5 }), undefined);
      assert.deepEqual(toolsOf({ type: 'jlinkgdbtarget', launch: {} }), ['jLink']);
      assert.deepEqual(toolsOf({ type: 'gdbtarget', launch: { target: { server: 'pyocd' } } }), ['pyOcd']);
      assert.deepEqual(toolsOf({ type: 'gdbtarget', launch: { gdb: '/x/xtensa-esp32-elf-gdb' } }), ['espIdf']);
      assert.deepEqual(toolsOf({ type: 'cortex-debug', launch: { servertype: 'openocd', path: 'JLink' } }), []);
    });
  });

  describe('evaluating', () => {
    const knowing = (results: Record<string, string>, type?: string) => {
      const entries = Object.entries(results).map(([text, result]) => [`(unsigned long)${text}`, result]);
      return scripted({ expressions: Object.fromEntries(entries) }, type).halt;
    };

    it('reads an address in any radix, and finds none in a complaint', async () => {
      for (const result of ['134281216', '0x800f800', '01000174000']) {
        assert.equal(await evaluateNumber(knowing({ '&start': result }), '&start'), 0x0800f800);
      }
      assert.equal(await evaluateNumber(knowing({}), '&start'), undefined);
      assert.equal(await evaluateNumber(knowing({ '&start': '' }), '&start'), undefined);
      assert.equal(await evaluateNumber(stopped(() => Promise.reject(new Error('No symbol'))).halt!, '&x'), undefined);
    });

    it('gives CodeLLDB its prefix', async () => {
      await evaluateNumber(knowing({}, 'lldb'), '&start');
      assert.equal(sent.at(-1)?.args.expression, '/nat (unsigned long)&start');
    });

    it('sends nothing that could change the target', async () => {
      for (const text of ['*(int *)0 = 1', 'n++', 'erase()', 'erase (1)', '(*hook)(0)', 'hooks[0](1)', '(erase)(0)']) {
        assert.equal(await evaluateNumber(knowing({}), text), undefined);
      }
      assert.deepEqual(sent, []);
      for (const text of [
        '&pages[0]',
        'sizeof(pages)',
        '(uint32_t)(BASE + 4)',
        '(struct page *)(a->b)',
        'a * (b + 1)',
      ]) {
        assert.equal(mayWrite(text), false, text);
      }
    });

    it('locates an array by its address and size, and a pointer by its value', async () => {
      const halt = knowing({ '&(pages)': '4096', 'sizeof(pages)': '2048', '(from)': '8192', '&(from)': '1' });
      const pages = { name: 'pages', type: 'uint32_t [512]', value: '[512]', memoryReference: '&(pages)' };
      assert.deepEqual(await locateVariable(halt, pages), { address: 4096, size: 2048 });
      assert.deepEqual(await locateVariable(halt, { name: 'from', type: 'uint32_t * const' }), { address: 8192 });
      const referred = await locateVariable(halt, { name: 'STORE', memoryReference: '0x00010000' });
      assert.deepEqual(referred, { address: 0x10000, size: undefined });
      assert.deepEqual(await locateVariable(halt, { name: 'gone' }), {});
    });
  });
});
