/** Splits the text of a WGSL module into its declarations. */
import { blankComments } from '../../codegen/user-code.js';
import { TOKEN } from '../typing/tokens.js';

export interface Word {
  readonly text: string;
  /** Where it starts in the module's text. */
  readonly offset: number;
  /** From 1. */
  readonly line: number;
}

export interface Declaration {
  /** The names of the attributes before it, such as `compute`. */
  readonly attributes: readonly string[];
  /** Such as `fn`, or `var<private>` with its address space. */
  readonly keyword: string;
  readonly name: Word;
  /** What follows the name, up to and including the final `;` or `}`. */
  readonly body: readonly Word[];
}

/** Throws an error about a line of the module. */
export type Reject = (problem: string, line: number) => never;

const DECLARES = /^(fn|struct|const|override|alias|var)$/;
const DECLARES_NOTHING = /^(enable|requires|diagnostic|const_assert)$/;

export const isName = (text: string): boolean => /^[_\p{XID_Start}]/u.test(text);

function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  let line = 1;
  for (const { 0: word, index } of blankComments(text).matchAll(TOKEN)) {
    if (word === '\n') line++;
    else words.push({ text: word, offset: index, line });
  }
  return words;
}

class Splitter {
  private position = 0;

  constructor(
    private readonly words: readonly Word[],
    private readonly reject: Reject,
  ) {}

  all(): Map<string, Declaration> {
    const declarations = new Map<string, Declaration>();
    while (this.position < this.words.length) {
      const declaration = this.declaration();
      if (!declaration) continue;
      const { text, line } = declaration.name;
      if (declarations.has(text)) this.reject(`${text} is declared twice`, line);
      declarations.set(text, declaration);
    }
    return declarations;
  }

  /** Reads one declaration, or passes over a directive, an assertion or a lone `;`. */
  private declaration(): Declaration | undefined {
    const first = this.words[this.position];
    const attributes: string[] = [];
    let word = this.next(first);
    for (; word.text === '@'; word = this.next(first)) {
      attributes.push(this.next(first).text);
      if (this.peek() === '(') this.through(')', first);
    }
    if (DECLARES_NOTHING.test(word.text)) this.through(';', first);
    if (word.text === ';' || DECLARES_NOTHING.test(word.text)) return undefined;
    if (!DECLARES.test(word.text)) this.reject(`expected a declaration, but found '${word.text}'`, word.line);
    const space = this.peek() === '<' ? `<${this.through('>', first)[1].text}>` : '';
    const name = this.next(first);
    if (!isName(name.text)) this.reject(`expected a name, but found '${name.text}'`, name.line);
    const body = this.through(word.text === 'fn' || word.text === 'struct' ? '}' : ';', first);
    const following = word.text === 'fn' ? undefined : body.find(({ text }) => DECLARES.test(text));
    if (following) this.reject(`expected ';' before '${following.text}'`, name.line);
    return { attributes, keyword: word.text + space, name, body };
  }

  /** The words up to and including the next `last` that is not within brackets. */
  private through(last: string, first: Word): Word[] {
    const start = this.position;
    const closers: string[] = [];
    for (;;) {
      const { text, line } = this.next(first);
      if ('([{'.includes(text)) closers.push(')]}'['([{'.indexOf(text)]);
      else if (')]}'.includes(text) && closers.at(-1) !== text)
        this.reject(`expected '${closers.at(-1) ?? last}', but found '${text}'`, line);
      else if (')]}'.includes(text)) closers.pop();
      if (text === last && closers.length === 0) return this.words.slice(start, this.position);
    }
  }

  private peek(): string | undefined {
    return this.words.at(this.position)?.text;
  }

  /** `first` is the start of the declaration that is being read. */
  private next(first: Word): Word {
    return this.words.at(this.position++) ?? this.reject('the text ends within this declaration', first.line);
  }
}

/** The module's declarations by name. It checks only that brackets match; the compiler checks the rest. */
export const declarationsIn = (text: string, reject: Reject): Map<string, Declaration> =>
  new Splitter(wordsIn(text), reject).all();
