import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Pure layers, lowest first. Each imports only from those before it. */
const CORE = ['dump', 'flash', 'schemes', 'layout', 'analysis'];
const SHELLS = ['extension', 'server', 'webview', 'cli'];

const folders = (names) => ({
  regex: `^(\\.\\./)+(${names.join('|')})/(?!protocol$)`,
  message: 'This import runs against the layers in docs/architecture.md.',
});
const NODE = { regex: '^node:', message: 'This layer also runs in the webview, which has no Node.' };
const VSCODE = { regex: '^vscode($|-languageclient)', message: 'Only the extension host has VS Code.' };
const TOOLKIT = { regex: '^@vscode/webview-ui-toolkit', message: 'Only webview/controls.tsx imports the toolkit.' };
const HOST_GLOBALS = ['window', 'document', 'navigator', 'process', 'Buffer', 'require', 'console'];

const forbid = (files, patterns, names = []) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-globals': ['error', ...names] },
});
const otherShells = (shell) => folders(SHELLS.filter((name) => name !== shell));

export default [
  { ignores: ['dist/', 'out/', '.vscode-test/', 'test/fixtures/'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['test/**', 'scripts/**'],
    languageOptions: { globals: globals.browser },
    rules: { '@typescript-eslint/no-non-null-assertion': 'off' },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...CORE.map((layer, i) =>
    forbid(`src/${layer}/**`, [folders([...CORE.slice(i + 1), ...SHELLS]), NODE, VSCODE, TOOLKIT], HOST_GLOBALS),
  ),
  forbid('src/extension/**', [otherShells('extension'), TOOLKIT]),
  forbid('src/server/**', [otherShells('server'), VSCODE, TOOLKIT]),
  forbid('src/cli/**', [otherShells('cli'), VSCODE, TOOLKIT]),
  forbid('src/webview/**', [otherShells('webview'), NODE, VSCODE, TOOLKIT]),
  forbid('src/webview/controls.tsx', [otherShells('webview'), NODE, VSCODE]),
];
