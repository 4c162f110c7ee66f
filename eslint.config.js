import js from '@eslint/js';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const above = (...folders) => ({
  regex: `^(\\.\\./)+(${folders.join('|')})/`,
  message: 'Imports go one way: simulator < server/language < server/lsp, debug-adapter < cli.',
});
const platform = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'This layer knows no files, processes or clock. Have them handed in.',
};
const protocols = { regex: '^@?vscode', message: 'This layer knows no protocol or editor.' };
const editor = { regex: '^vscode$', message: 'Only the client runs inside the editor.' };
const forbid = (files, ...patterns) => ({
  files: [files],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const otherLayers = '^(\\.\\./)+(simulator|server|debug-adapter|cli)/';

export default tseslint.config(
  { ignores: ['dist', '.editor', 'test-output'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Constant enums name the numbers that the simulator keeps in typed arrays.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
    },
  },
  forbid('simulator/**', above('server', 'debug-adapter', 'cli', 'client'), platform, protocols),
  forbid('server/**', above('debug-adapter', 'cli', 'client'), editor),
  forbid('server/language/**', above('lsp', 'files', 'debug-adapter', 'cli', 'client'), platform, protocols),
  forbid('server/files/**', above('lsp', 'debug-adapter', 'cli', 'client'), protocols),
  forbid('debug-adapter/**', above('server/lsp', 'cli', 'client'), editor),
  forbid('debug-adapter/engine/**', above('dap', 'server/lsp', 'cli', 'client'), protocols),
  forbid('layout/**', above('server', 'debug-adapter', 'cli', 'client'), platform, protocols),
  forbid('cli/**', above('client'), editor),
  forbid(
    'client/**',
    { regex: `${otherLayers}(?!(.*/)?messages(\\.ts)?$)`, message: 'The client shares only message types.' },
    { regex: otherLayers, allowTypeImports: true, message: 'The client shares only message types.' },
  ),
  {
    files: ['simulator/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'console', 'setTimeout'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
