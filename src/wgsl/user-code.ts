import { type Emitter, idOf, type Part, type Source } from './source.js';

/** A template that a user wrote, with the names that it may use besides its own. */
export class UserCode implements Source {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly Source[],
    readonly names: readonly string[],
    /** How an error refers to this code. */
    private readonly owner: () => string,
  ) {}

  parts(): readonly Part[] {
    return ['user', idOf(this.strings), this.names, this.values];
  }

  userWords(): readonly string[] {
    return [...this.names, ...this.written.split(/\W+/)];
  }

  /** The text as written, with each interpolation shown as `${…}`. */
  get written(): string {
    return this.strings.join('${…}');
  }

  /** The text with comments and interpolations blanked out, every character keeping its position. */
  get bare(): string {
    let depth = 0;
    let inLine = false;
    return this.strings.join('____').replace(/\/\/|\/\*|\*\/|[^]/g, (token) => {
      const wasComment = inLine || depth > 0;
      if (token === '\n') inLine = false;
      else if (token === '//' && depth === 0) inLine = true;
      else if (token === '/*' && !inLine) depth++;
      else if (token === '*/' && depth > 0) depth--;
      return token !== '\n' && (wasComment || inLine || depth > 0) ? ' '.repeat(token.length) : token;
    });
  }

  /** The text from character `start` of the first string on, each line marked with its origin. */
  emit(out: Emitter, start = 0): string {
    const owner = this.owner();
    const lines = this.written.split('\n');
    let line = this.strings[0].slice(0, start).split('\n').length;
    const mark = (): string => out.origin({ owner, line, text: lines[line++ - 1].trim() });
    let text = mark();
    this.strings.forEach((string, i) => {
      if (i > 0) text += out.text(this.values[i - 1]);
      text += (i === 0 ? string.slice(start) : string).replaceAll('\n', () => `\n${mark()}`);
    });
    return lines[lines.length - 1].includes('//') ? `${text}\n` : text;
  }
}
