// A debug adapter with no target. Each step or pause moves on to the next image of the flash.
const { MANNERS } = require('./manners.cjs');

exports.ScriptedAdapter = class {
  seq = 0;
  stop = -1;
  isRunning = true;

  /**
   * `script` has `base` and `images`, and may have `manner`, `expressions` (their results, by their text),
   * `variables`, `capabilities`, `startsRunning`, and `silentAt` (the stop at which no read is answered).
   */
  constructor(script, emit) {
    this.script = { manner: 'cdt', expressions: {}, variables: [], ...script };
    this.emit = (message) => emit({ seq: ++this.seq, ...message });
  }

  handle({ seq, command, arguments: args }) {
    if (/^read-?memory$/i.test(command) && this.stop === this.script.silentAt) return;
    const response = { type: 'response', request_seq: seq, command };
    try {
      this.emit({ ...response, success: true, body: this.answers[command]?.(args) });
    } catch ({ message }) {
      this.emit({ ...response, success: false, message });
    }
    if (command === 'initialize') this.emit({ type: 'event', event: 'initialized' });
    if (command === 'continue') this.isRunning = true;
    if (command === 'next' || command === 'pause') this.halt();
    if (command === 'configurationDone' && !this.script.startsRunning) this.halt();
  }

  halt() {
    this.stop++;
    this.isRunning = false;
    this.emit({ type: 'event', event: 'stopped', body: { reason: 'step', threadId: 1, allThreadsStopped: true } });
  }

  read(address, length) {
    const { base, images, manner } = this.script;
    if (this.isRunning) throw new Error('Busy');
    const image = images[Math.min(this.stop, images.length - 1)];
    const start = Math.max(address, base);
    const bytes = image.subarray(start - base, Math.max(address + length - base, 0));
    return MANNERS[manner]({ address, length }, bytes.length ? { address: start, bytes } : undefined);
  }

  answers = {
    initialize: () => ({
      supportsConfigurationDoneRequest: true,
      supportsReadMemoryRequest: this.script.manner !== 'platformio',
      ...this.script.capabilities,
    }),
    threads: () => ({ threads: [{ id: 1, name: 'core' }] }),
    stackTrace: () => {
      const source = { name: 'app.c', sourceReference: 1 };
      return { stackFrames: [{ id: 7, name: 'main', source, line: 10 + this.stop, column: 1 }], totalFrames: 1 };
    },
    source: () => ({ content: 'step();\n'.repeat(40) }),
    scopes: () => ({ scopes: [{ name: 'Globals', variablesReference: 1, expensive: false }] }),
    variables: () => ({ variables: this.script.variables.map((one) => ({ variablesReference: 0, ...one })) }),
    evaluate: ({ expression, frameId }) => {
      if (frameId === undefined) throw new Error('Evaluation of expression without frameId is not supported.');
      const complaint = '<No symbol in current context. (from var-create watch_3fa85f64 @ 134281216)>';
      return { result: this.script.expressions[expression] ?? complaint, variablesReference: 0 };
    },
    readMemory: ({ memoryReference, count }) =>
      this.script.manner === 'platformio' ? undefined : this.read(parseInt(memoryReference), count),
    'read-memory': ({ address, length }) => {
      if (typeof address !== 'number' || length > 1024) throw new Error('This request would go wrong.');
      return this.read(address, length);
    },
  };
};
