import ts from 'typescript';

export interface PageModule {
  /** Line n of the module is line n of the page. Empty when the page has no TypeScript. */
  code: string;
  /** The lines that claim a value, each of which calls `claim(line, actual, expected)`. */
  claimLines: number[];
}

const CLAIM = /^\/\/ =>(.*)/;

/** A Markdown page's `ts` blocks as one module, with each `expression; // => value` turned into a check. */
export function pageModule(markdown: string): PageModule {
  const original = blankAllButTypeScript(markdown);
  if (original.trim() === '') return { code: '', claimLines: [] };

  const source = ts.createSourceFile('page.ts', original, ts.ScriptTarget.Latest, true);
  const lineAt = (position: number): number => source.getLineAndCharacterOfPosition(position).line + 1;
  const claimLines: number[] = [];
  let code = '';
  let copied = 0;

  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isExpressionStatement(node)) return;
    const comment = ts.getTrailingCommentRanges(original, node.end)?.at(0);
    const expected = comment && CLAIM.exec(original.slice(comment.pos, comment.end))?.[1];
    if (!comment || !expected) return;
    const line = lineAt(comment.pos);
    code += `${original.slice(copied, node.getStart())}claim(${line}, ${node.expression.getText()}, (${expected}));`;
    copied = comment.end;
    claimLines.push(line);
  };
  visit(source);
  code += original.slice(copied);

  const stray = code.split('\n').findIndex((line) => line.includes('// =>'));
  if (stray >= 0) throw new Error(`line ${stray + 1}: "// =>" must trail an expression statement`);
  const declaration = 'declare function claim(line: number, actual: unknown, expected: unknown): void;';
  return { code: `${code}\n${declaration}\nexport {};\n`, claimLines };
}

function blankAllButTypeScript(markdown: string): string {
  let language: string | undefined;
  const lines = markdown.split(/\r?\n/).map((line) => {
    const fence = /^\s*```(\w*)/.exec(line);
    if (fence) language = language === undefined ? fence[1] : undefined;
    return !fence && (language === 'ts' || language === 'typescript') ? line : '';
  });
  return lines.join('\n');
}
