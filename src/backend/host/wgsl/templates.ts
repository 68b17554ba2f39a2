/**
 * Tells comparisons from templates by WGSL's "template list discovery", ahead of the parser. Its own search runs past
 * closing parentheses, so that it refuses `f((a < b)) >= c`, and takes quadratic time.
 */
import { checkLimit } from './core/errors.js';

/** Comments, brackets and the operators that matter. A lone `<` is matched only after a name. */
const TOKENS =
  /\/\/.*|\/\*|\*\/|<<=?|[<=!]=|<(?<=(?<!\p{XID_Continue})[_\p{XID_Start}]\p{XID_Continue}*\s*<)|&&|\|\||[>()[\];{:=]/gu;

/** The source with `>` for each `<` that follows a name and opens no template. Every offset stays the same. */
export function hideLessThan(source: string): string {
  const comparisons = new Set<number>();
  const open: { offset: number; depth: number }[] = [];
  const tokens = new RegExp(TOKENS);
  let [depth, comments] = [0, 0];
  const abandon = (from: number): void => {
    while (open.length > 0 && open[open.length - 1].depth >= from) open.pop();
  };
  for (let match = tokens.exec(source); match; match = tokens.exec(source)) {
    const { 0: token, index: offset } = match;
    if (token === '/*') {
      comments++;
    } else if (comments > 0) {
      if (token === '*/') comments--;
      else if (token.startsWith('//')) tokens.lastIndex = offset + 1;
    } else if (token === '<') {
      comparisons.add(offset);
      open.push({ offset, depth });
    } else if (token === '>' && open.at(-1)?.depth === depth) {
      checkLimit('depth', open.length, 'nesting with a depth');
      comparisons.delete(open.splice(-1)[0].offset);
    } else if (token === '>') {
      if (source[offset + 1] === '=') tokens.lastIndex++;
    } else if (token === '(' || token === '[') {
      depth++;
    } else if (token === ')' || token === ']') {
      abandon(depth--);
    } else if (token === '&&' || token === '||') {
      abandon(depth);
    } else if (';{:='.includes(token)) {
      open.length = depth = 0;
    }
  }
  return source.replace(/</g, (_, offset: number) => (comparisons.has(offset) ? '>' : '<'));
}
