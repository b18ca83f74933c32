// The entry that VS Code calls in its extension host.
import fs from 'node:fs';
import { format } from 'node:util';
import Mocha from 'mocha';

export async function run() {
  Mocha.reporters.Base.consoleLog = (...words: unknown[]) => console.log(`[test]${format(...words)}`);
  const mocha = new Mocha({ timeout: 90_000, color: false });
  mocha.suite.emit('pre-require', globalThis, 'extension.test', mocha);
  await import('./extension.test');
  const stats = await new Promise<Mocha.Stats>((resolve) => {
    const runner = mocha.run(() => resolve(runner.stats!));
  });
  fs.writeFileSync(process.env.TALLY!, JSON.stringify(stats));
}
