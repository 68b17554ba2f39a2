import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Each layer may import only from those before it. */
const LAYERS = ['src', 'iterators', 'primitives', 'fft', 'typegpu'];

const upwardImports = LAYERS.map((layer, index) => ({
  target: layer,
  from: [...LAYERS.slice(index + 1), 'index.ts', 'bench', 'demo', 'examples', 'scripts', 'test'],
  message: `Imports point one way: ${LAYERS.toReversed().join(' -> ')}.`,
}));

const library = ['index.ts', ...LAYERS.map((layer) => `${layer}/**/*.ts`)];

export default defineConfig(
  globalIgnores(['**/dist', 'reference']),
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['demo/**/*.js'], languageOptions: { globals: globals.audioWorklet } },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: [...library, 'demo/**/*.ts', 'examples/**/*.ts', 'scripts/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: {
        project: ['tsconfig.json', 'tsconfig.dev.json'],
        tsconfigRootDir: import.meta.dirname,
      },
    },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: library,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver({ project: 'tsconfig.json' })],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones: upwardImports }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-nodejs-modules': 'error',
      // `import { type A }` still loads the module, which would hide a cycle from the rule above.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
);
