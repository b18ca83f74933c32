// Runs the unit tests, the tests inside VS Code's extension host, and the tests that click through the workbench.
import fs from 'node:fs';
import path from 'node:path';
import { installCodeServer, installDebianPackages, installNodeModules, must, ROOT, run } from './lib/machine.mjs';

installNodeModules();
must(process.execPath, ['scripts/package.mjs'], { stdio: ['ignore', 'ignore', 'inherit'] });

const noWorkbench = [
  ...(process.env.CHROMIUM ? [] : installDebianPackages({ chromium: 'chromium' })),
  ...installCodeServer(),
];
const noTarget = installDebianPackages({
  'qemu-system-arm': 'qemu-system-arm',
  'gdb-multiarch': 'gdb-multiarch',
  'arm-none-eabi-gcc': 'gcc-arm-none-eabi',
});

const total = { passed: 0, failed: 0, skipped: 0 };
const TALLY = path.join(ROOT, 'out/tally.json');

/** A suite that dies, or leaves no tally, counts as a failure. */
function suite(title, args) {
  console.log(`\n${title}`);
  fs.mkdirSync(path.dirname(TALLY), { recursive: true });
  fs.rmSync(TALLY, { force: true });
  const env = {
    TALLY,
    VSIX: path.join(ROOT, 'flashlens.vsix'),
    NO_WORKBENCH: noWorkbench.join(),
    NO_TARGET: noTarget.join(),
  };
  const finished = run(process.execPath, args, { env: { ...process.env, ...env } });
  const {
    passes = 0,
    failures = 0,
    pending = 0,
  } = fs.existsSync(TALLY) ? JSON.parse(fs.readFileSync(TALLY, 'utf8')) : {};
  total.passed += passes;
  total.skipped += pending;
  total.failed += failures || Number(!finished || passes + pending === 0);
}

const mocha = (files) => ['node_modules/mocha/bin/mocha.js', '--reporter', 'test/support/tally.cjs', files];
suite('Unit tests', mocha('test/unit/**/*.test.ts'));
suite('Tests in the extension host', ['--import', 'tsx', 'test/editor/launch.ts']);
suite('Tests in the workbench', mocha('test/browser/*.test.ts'));

const missing = [...noWorkbench, ...noTarget];
if (missing.length) console.log(`\nSome tests were skipped, for want of: ${missing.join(', ')}`);
if (process.env.CI) Object.assign(total, { failed: total.failed + total.skipped, skipped: 0 });
console.log(`\n${total.passed} passed, ${total.failed} failed${total.skipped ? `, ${total.skipped} skipped` : ''}`);
process.exitCode = total.failed ? 1 : 0;
