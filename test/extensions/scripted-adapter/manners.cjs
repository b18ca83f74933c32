// How each adapter answers a request for memory. `part` is what exists of the range that was asked for, if anything.
const hex = (address) => `0x${address.toString(16).padStart(8, '0')}`;
const reply = (address, bytes, more) => ({
  address: hex(address),
  data: Buffer.from(bytes).toString('base64'),
  ...more,
});

function refuse(message) {
  throw new Error(message);
}

/** GDB makes up one byte when a read runs off the end of memory. */
function throughGdb({ address, length }, part) {
  if (!part) refuse('Unable to read memory.');
  const runsOff = part.address + part.bytes.length < address + length;
  return { address: part.address, bytes: runsOff ? [...part.bytes, 0xec] : [...part.bytes] };
}

const fromStart = (asked, part) => (part?.address === asked.address ? part.bytes : undefined);

exports.MANNERS = {
  cdt(asked, part) {
    const { address, bytes } = throughGdb(asked, part);
    return reply(address, bytes);
  },
  'cortex-debug': (asked, part) => reply(asked.address, throughGdb(asked, part).bytes),
  platformio(asked, part) {
    const { address, bytes } = throughGdb(asked, part);
    return { startAddress: address, endAddress: address + bytes.length, bytes };
  },
  cppdbg(asked, part) {
    if (part?.bytes.length === asked.length) return reply(asked.address, part.bytes);
    return reply(asked.address, [], { unreadableBytes: Math.min(asked.length, 4096) });
  },
  'probe-rs'(asked, part) {
    const bytes = fromStart(asked, part) ?? refuse('Unable to read from memory.');
    return reply(asked.address, bytes, { unreadableBytes: asked.length - bytes.length });
  },
  codelldb(asked, part) {
    const bytes = fromStart(asked, part);
    return bytes ? reply(asked.address, bytes) : { address: hex(asked.address), unreadableBytes: asked.length };
  },
  'lldb-dap': (asked, part) => reply(asked.address, fromStart(asked, part) ?? refuse('Memory read failed.')),
};
