import { type Emitter, idOf, type Part, type Source } from './source.js';

/** The whole lines of a longer text that a template was cut from. */
export interface Excerpt {
  readonly text: string;
  readonly firstLine: number;
}

/** A template that a user wrote, with the names that it may use besides its own. */
export class UserCode implements Source {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly Source[],
    readonly names: readonly string[],
    /** How an error refers to this code. */
    readonly owner: () => string,
    private readonly translate: (code: UserCode, out: Emitter) => string,
    readonly excerpt?: Excerpt,
  ) {}

  parts(): readonly Part[] {
    return ['user', idOf(this.strings), this.names, this.values];
  }

  userWords(): readonly string[] {
    return [...this.names, ...this.written.split(/\W+/)];
  }

  /** The text as written, with each interpolation shown as `${…}`. */
  get written(): string {
    return this.excerpt?.text ?? this.strings.join('${…}');
  }

  /** The text with comments and interpolations blanked out, every character keeping its position. */
  get bare(): string {
    return blankComments(this.strings.join('____'));
  }

  /** Whether it is an expression, rather than statements. */
  get isExpression(): boolean {
    return !this.bare.includes(';');
  }

  emit(out: Emitter): string {
    return this.translate(this, out);
  }
}

/** WGSL with its comments turned into spaces, so that every other character keeps its position and its line. */
export function blankComments(text: string): string {
  let depth = 0;
  let inLine = false;
  return text.replace(/\/\/|\/\*|\*\/|[^/*\n]+|[^]/g, (token) => {
    const wasComment = inLine || depth > 0;
    if (token === '\n') inLine = false;
    else if (token === '//' && depth === 0) inLine = true;
    else if (token === '/*' && !inLine) depth++;
    else if (token === '*/' && depth > 0) depth--;
    return token !== '\n' && (wasComment || inLine || depth > 0) ? ' '.repeat(token.length) : token;
  });
}
