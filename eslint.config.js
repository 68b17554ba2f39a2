import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { importZones, LIBRARY } from './scripts/import-rules.js';

const library = ['index.ts', ...LIBRARY.map((folder) => `${folder}/**/*.ts`)];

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
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones: importZones() }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-nodejs-modules': 'error',
      // `import { type A }` still loads the module, which would hide a cycle from the rule above.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
);
