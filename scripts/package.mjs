// Builds, and writes flashlens.vsix.
import fs from 'node:fs';
import { createVSIX } from '@vscode/vsce';

await import('./build.mjs');
await createVSIX({
  packagePath: 'flashlens.vsix',
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
  allowUnusedFilesPattern: true,
});

const MOST_BYTES = 1_500_000;
const { size } = fs.statSync('flashlens.vsix');
if (size > MOST_BYTES) throw new Error(`flashlens.vsix has ${size} bytes; it must stay under ${MOST_BYTES}.`);
