import { type AbstractElem, parseSrcModule } from 'wesl/core';
import { checkLimit, CompileError } from './errors.js';

/** The parser looks ahead from every `<` that may open a template, so very many open at once take it quadratic time. */
function checkTemplateDepth(src: string): void {
  const outer: number[] = [];
  let open = 0;
  for (const [token] of src.matchAll(/<<|<=|[<>()[\];{]|&&|\|\|/g)) {
    if (token === '<') checkLimit('depth', ++open, 'nesting with a depth');
    else if (token === '>') open = Math.max(open - 1, 0);
    else if (token === '(' || token === '[') outer.push(open);
    else if (token === ')' || token === ']') open = outer.pop() ?? 0;
    else if (token === ';' || token === '{') open = outer.length = 0;
    else if (token === '&&' || token === '||') open = outer.at(-1) ?? 0;
  }
}

/** The declarations of a module. */
export function parse(src: string): AbstractElem[] {
  checkLimit('source', src.length, 'a number of characters');
  checkTemplateDepth(src);
  const { moduleElem, diagnostics } = parseSrcModule(
    { modulePath: 'package::kernel', debugFilePath: 'kernel', src },
    { keepComments: false },
  );
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (!error) return moduleElem.decls;
  throw new CompileError(
    error.message.includes('too deeply') ? 'limit-exceeded' : 'shader',
    error.message,
    error.start,
  );
}
