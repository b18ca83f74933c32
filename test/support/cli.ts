// Runs the built command, in a folder of its own.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const ROOT = path.join(__dirname, '../..');
export const fixture = (name: string) => path.join(ROOT, 'test/fixtures', name);

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'flashlens-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = fs.mkdtempSync(path.join(scratch, 'run-'));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return {
    folder,
    has: (name: string) => fs.existsSync(path.join(folder, name)),
    read: (name: string) => new Uint8Array(fs.readFileSync(path.join(folder, name))),
    text: (name: string) => fs.readFileSync(path.join(folder, name), 'utf8'),
    flashlens(...words: string[]) {
      const options = { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        [path.join(ROOT, 'dist/cli.js'), ...words],
        options,
      );
      const lines = stdout.split('\n').filter((line) => line.startsWith('{'));
      return {
        status,
        stdout,
        stderr,
        get json() {
          return lines.map((line) => JSON.parse(line));
        },
      };
    },
  };
}
