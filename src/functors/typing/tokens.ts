/** A user's template as tokens that can be edited in place. Spaces, comments and line breaks stay as they were written. */
import type { Emitter, Origin, Source } from '../../codegen/source.js';
import type { UserCode } from '../../codegen/user-code.js';

export interface Token {
  /** As written. It is empty for an interpolation. */
  readonly text: string;
  readonly interpolated?: Source;
  readonly origin: Origin;
  /** The spaces, comments and origin marks before it. */
  readonly lead: string;
  /** What is emitted for it. */
  output: string;
}

/** The positions of an expression's first and last tokens. */
export interface Span {
  readonly first: number;
  readonly last: number;
}

/** Code that is not compiled, as it could give a wrong value. */
export class Refusal extends Error {
  constructor(
    problem: string,
    readonly origin: Origin,
    readonly isSyntax = false,
  ) {
    super(problem);
  }
}

/** One token of WGSL, or a line break. */
export const TOKEN =
  /0x[\da-f]*\.?[\da-f]*(p[+-]?\d+)?[iufh]?|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?[iufh]?|\p{XID_Continue}+|->|&&|\|\||\+\+|--|(<<|>>|[-+*/%&|^<>=!])=?|\n|[^\s\p{Pattern_White_Space}]/giu;

/** What stands in for an interpolation: its WGSL, or a template whose tokens take its place. */
type Expand = (value: Source) => string | UserCode;

export class Tokens {
  readonly all: Token[] = [];
  position = 0;
  private lead = '';

  constructor(
    code: UserCode,
    private readonly out: Emitter,
    private readonly expand: Expand,
  ) {
    const origin = this.read(code);
    this.push('', '', origin);
  }

  /** The text of the token that is `ahead` of the next one. */
  peek(ahead = 0): string {
    return this.all[this.position + ahead]?.text ?? '';
  }

  get atEnd(): boolean {
    return this.position >= this.all.length - 1;
  }

  next(): Token {
    if (this.atEnd) this.unexpected();
    return this.all[this.position++];
  }

  accept(text: string): boolean {
    const found = this.peek() === text;
    if (found) this.position++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`'${text}'`);
  }

  unexpected(wanted = 'an expression'): never {
    const found = this.atEnd ? 'the end' : `'${this.peek() || '${…}'}'`;
    throw new Refusal(`expected ${wanted}, but found ${found}`, this.all[this.position].origin, true);
  }

  refuse({ first }: Span, problem: string): never {
    throw new Refusal(problem, this.all[first].origin);
  }

  /** Makes a token of the next one's first character, as for the `>>` that closes two template lists. */
  split(): void {
    const token = this.all[this.position];
    const piece = (text: string, lead: string): Token => ({ ...token, text, output: text, lead });
    this.all.splice(this.position, 1, piece(token.text[0], token.lead), piece(token.text.slice(1), ''));
  }

  /** From `first` to the token that was read last. */
  since(first: number): Span {
    return { first, last: this.position - 1 };
  }

  wrap({ first, last }: Span, before: string, after: string): void {
    this.all[first].output = before + this.all[first].output;
    this.all[last].output += after;
  }

  replace({ first, last }: Span, output: string): void {
    for (let k = first; k <= last; k++) this.all[k].output = k === first ? output : '';
  }

  /** The span's output on one line, without comments. */
  copy({ first, last }: Span): string {
    return this.all
      .slice(first, last + 1)
      .map(({ lead, output }, k) => (k > 0 && lead ? ' ' : '') + output)
      .join('');
  }

  /** The output from token `first` on. */
  print(first = 0): string {
    const pieces = this.all.slice(first).map(({ lead, output }) => lead + output);
    return (first > 0 ? this.out.origin(this.all[first - 1].origin) : '') + pieces.join('');
  }

  private push(text: string, output: string, origin: Origin, interpolated?: Source): void {
    this.all.push({ text, output, origin, interpolated, lead: this.lead });
    this.lead = '';
  }

  /** Returns the origin of the last line. */
  private read(code: UserCode): Origin {
    const { bare, strings, values } = code;
    const owner = code.owner();
    const lines = code.written.split('\n');
    const firstLine = code.excerpt?.firstLine ?? 1;
    const startLine = (line: number): Origin => {
      const started = { owner, line, text: lines[line - firstLine].trim() };
      this.lead += this.out.origin(started);
      return started;
    };
    let origin = startLine(firstLine);
    let offset = 0;
    strings.forEach((string, k) => {
      let copied = 0;
      for (const { 0: text, index } of bare.slice(offset, offset + string.length).matchAll(TOKEN)) {
        this.lead += string.slice(copied, index);
        copied = index + text.length;
        if (text === '\n') {
          this.lead += text;
          origin = startLine(origin.line + 1);
        } else {
          this.push(text, text, origin);
        }
      }
      this.lead += string.slice(copied);
      offset += string.length + '____'.length;
      const isInComment = bare[offset - 1] === ' ';
      if (k === values.length || isInComment) return;
      const expanded = this.expand(values[k]);
      if (typeof expanded === 'string') this.push('', expanded, origin, values[k]);
      else this.read(expanded);
    });
    if (origin.text.includes('//')) this.lead += '\n';
    return origin;
  }
}
