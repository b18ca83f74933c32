// Builds the firmware, and holds it at its reset in QEMU for a debugger to attach.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';

export const firmwareFile = (name: string) => fs.readFileSync(path.join(__dirname, name), 'utf8');

export const SOURCES = Object.fromEntries(
  ['main.c', 'store.c', 'store.h', 'link.ld'].map((name) => [name, firmwareFile(name)]),
);

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** `folder` holds the sources, and gets firmware.elf. */
export async function startEmulator(folder: string) {
  const compile = '-mcpu=cortex-m0 -mthumb -g -O0 -nostdlib -T link.ld main.c store.c -o firmware.elf';
  execFileSync('arm-none-eabi-gcc', compile.split(' '), { cwd: folder });
  const port = await freePort();
  const run = `-M microbit -display none -serial null -monitor none -nic none -kernel firmware.elf -S -gdb tcp:127.0.0.1:${port}`;
  const qemu = spawn('qemu-system-arm', run.split(' '), { cwd: folder, stdio: 'ignore' });
  const stop = () => void qemu.kill('SIGKILL');
  process.once('exit', stop);
  return { port, stop };
}
