// Does for the package what an application's minifier cannot know to be safe.

import { readdirSync, readFileSync } from 'node:fs';
import type { Plugin } from 'rollup';
import ts from 'typescript';
import { transformWithEsbuild } from 'vite';
import { findNames } from './private-names.js';

const LETTERS = 'etnrisaoclhudfpgmbywvxkzjqETNRISAOCLHUDFPGMBYWVXKZJQ'.split('');
const SHORT_NAMES = [...LETTERS, ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second))];

function libraryProgram(): ts.Program {
  const { config } = ts.readConfigFile('tsconfig.json', (path) => ts.sys.readFile(path)) as {
    config: unknown;
  };
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  return ts.createProgram(fileNames, options);
}

function shortNames(directory: string): Record<string, string> {
  const published = readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.d.ts'))
    .map((path) => readFileSync(`${directory}/${path}`, 'utf8'));
  const { hidden, kept } = findNames(libraryProgram(), published.join('\n'));
  const free = SHORT_NAMES.filter((name) => !kept.has(name));
  return Object.fromEntries(hidden.map((name, k) => [name, free[k]]));
}

/** What `node` may be written as instead, if it is a token with a shorter form. */
function shorterForm(node: ts.Node): string | undefined {
  // The kernel builder indents WGSL afresh, so the indentation in a tagged template is never seen.
  const template = ts.isTemplateLiteralToken(node) && ts.findAncestor(node, ts.isTemplateLiteral);
  if (template && ts.isTaggedTemplateExpression(template.parent))
    return node.getText().replace(/\n +/g, '\n');
  // The compiler has checked the constants. With one keyword, a minifier can join neighbouring declarations.
  if (node.kind === ts.SyntaxKind.ConstKeyword && ts.findAncestor(node, ts.isFunctionLike)) return 'let';
  return undefined;
}

function withShorterTokens(code: string): string {
  let result = '';
  let copied = 0;
  const visit = (node: ts.Node): void => {
    const shorter = shorterForm(node);
    if (shorter !== undefined) {
      result += code.slice(copied, node.getStart()) + shorter;
      copied = node.end;
    }
    node.getChildren().forEach(visit);
  };
  visit(
    ts.createSourceFile(
      'chunk.js',
      code,
      { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
      true,
    ),
  );
  return result + code.slice(copied);
}

/** Shortens the names of members that are not public. The package's declarations must be in `directory` already. */
export function compact(directory: string): Plugin {
  let mangleCache: Record<string, string> | undefined;
  return {
    name: 'compact',
    async renderChunk(code, { fileName }) {
      mangleCache ??= shortNames(directory);
      const mangleProps = new RegExp(`^(${Object.keys(mangleCache).join('|')})$`);
      return (await transformWithEsbuild(withShorterTokens(code), fileName, { mangleProps, mangleCache }))
        .code;
    },
  };
}
