// Builds, and writes flashlens.vsix.
import { createVSIX } from '@vscode/vsce';

await import('./build.mjs');
await createVSIX({
  packagePath: 'flashlens.vsix',
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
  allowUnusedFilesPattern: true,
});
