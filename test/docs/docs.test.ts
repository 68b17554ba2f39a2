import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { comparable } from './comparable.js';
import { writeContributingExample } from './contributing.js';
import { pageModule } from './page-module.js';
import { sourceExamples } from './source-examples.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'impulse-docs-'));
symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
afterAll(() => rmSync(folder, { recursive: true }));

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, markdown: readFileSync(join(ROOT, name), 'utf8') }))
  .concat({ name: 'TSDoc', markdown: sourceExamples(ROOT) })
  .map(({ name, markdown }) => ({
    name,
    file: join(folder, `${name.replace('/', '-')}.ts`),
    ...pageModule(markdown),
  }))
  .filter(({ code }) => code !== '');
for (const { file, code } of pages) writeFileSync(file, code);

const contributing = writeContributingExample(ROOT, folder);
await import(contributing.test);

describe('the examples in the documentation', () => {
  test.each(pages)('run and give the values they claim: $name [slow]', async ({ name, file, claimLines }) => {
    const reached = new Set();
    vi.stubGlobal('claim', (line: number, actual: unknown, expected: unknown) => {
      reached.add(line);
      expect.soft(comparable(actual, expected), `${name}:${line}`).toEqual(comparable(expected));
    });
    await import(file);
    expect(reached).toEqual(new Set(claimLines));
  });

  test('type-check [slow]', () => {
    const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT, { noUnusedLocals: false });
    const modules = [...pages, { name: 'CONTRIBUTING.md', file: contributing.algorithm }];
    const program = ts.createProgram(
      modules.map(({ file }) => file),
      options,
    );
    const problems = modules.flatMap(({ name, file }) => {
      const source = program.getSourceFile(file)!;
      return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
        ({ start = 0, messageText }) =>
          `${name}:${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
      );
    });
    expect(pages.map(({ name }) => name)).toContain('README.md');
    expect(problems).toEqual([]);
  });
});

describe('the harness', () => {
  const page = (code: string) => ['Prose.', '```sh', 'npm test', '```', '```ts', code, '```'].join('\n');

  test('turns a claim into a check on the same line, and drops everything but TypeScript', () => {
    const { code, claimLines } = pageModule(page('1 + 1; // => 2'));
    expect(code.split('\n').slice(0, 6)).toEqual(['', '', '', '', '', 'claim(6, 1 + 1, ( 2));']);
    expect(claimLines).toEqual([6]);
  });

  test('refuses a claim that it would not check', () => {
    expect(() => pageModule(page('const two = 1 + 1; // => 2'))).toThrow('line 6');
  });

  test('forgives rounding and nothing more', () => {
    expect(comparable({ x: Float32Array.of(0.1, 0.5, 1) }, { x: [0.1, 0.5001, Infinity] })).toEqual({
      x: [0.1, 0.5, 1],
    });
  });
});
