/** Finds the names that a declaration takes from module scope, by WGSL's rules of scope. */
import { type Declaration, isName, type Word } from './declarations.js';

interface Scope {
  readonly names: Set<string>;
  /** Whether it is that of a `for` header, and so ends with the block that follows. */
  readonly isHeader: boolean;
}

/** Attributes whose arguments are words of their own, and no names. */
const TAKES_WORDS = /^(builtin|interpolate|diagnostic)$/;

/** Each use of a name that is not a member, a parameter or a local variable, in order. */
export function referencesIn({ keyword, body }: Declaration): Word[] {
  const references: Word[] = [];
  const scopes: Scope[] = [];
  const open = (isHeader: boolean): void => void scopes.push({ names: new Set(), isHeader });
  // Parameters come into scope at the body's `{`, and a variable at its statement's `;`.
  let pending: string[] = [];
  const declarePending = (): void => {
    for (const name of pending) scopes.at(-1)?.names.add(name);
    pending = [];
  };
  const skipTo = (text: string, from: number): number => {
    while (from < body.length - 1 && body[from].text !== text) from++;
    return from;
  };

  for (let k = 0; k < body.length; k++) {
    const { text } = body[k];
    const next = body.at(k + 1)?.text ?? '';
    if (text === '.' || text === '@') {
      k = text === '@' && TAKES_WORDS.test(next) ? skipTo(')', k) : k + 1;
    } else if (text === '{' || text === 'for') {
      open(text === 'for');
      declarePending();
    } else if (text === '}') {
      scopes.pop();
      if (scopes.at(-1)?.isHeader) scopes.pop();
    } else if (text === ';') {
      declarePending();
    } else if (text === 'let' || text === 'var' || text === 'const') {
      k = (next === '<' ? skipTo('>', k) : k) + 1;
      pending.push(body.at(k)?.text ?? '');
    } else if (next === ':' && (keyword === 'struct' || scopes.length === 0)) {
      if (keyword === 'fn') pending.push(text);
    } else if (isName(text) && !scopes.some(({ names }) => names.has(text))) {
      references.push(body[k]);
    }
  }
  return references;
}
