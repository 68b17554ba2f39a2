/** The text of a WGSL library, from which each declaration is cut as a template. */
import { type ErrorCode, ImpulseError } from '../../core/errors.js';
import type { Excerpt } from '../../codegen/user-code.js';
import { templateOf } from '../template.js';
import { type Declaration, declarationsIn, type Word } from './declarations.js';
import { referencesIn } from './references.js';

export const CALL = 'wgslLibrary';

/** A declaration as the arguments of a template tag, with a name for each interpolation. */
export interface DeclarationTemplate {
  readonly strings: TemplateStringsArray;
  readonly holes: readonly Word[];
  readonly excerpt: Excerpt;
}

/** WGSL's other line breaks, which end a comment as `\n` does. */
const LINE_BREAK = /\r\n?|[\v\f\u0085\u2028\u2029]/g;

export class LibraryModule {
  readonly declarations: ReadonlyMap<string, Declaration>;
  private readonly text: string;
  private readonly lines: readonly string[];
  private readonly references = new Map<Declaration, readonly Word[]>();
  /** Kernels are cached by the identity of a template's strings, so each is cut only once. */
  private readonly templates = new Map<string, DeclarationTemplate>();
  private readonly mentioned = new Set<string>();

  constructor(
    text: string,
    readonly label: string,
  ) {
    this.text = text.replace(/^\ufeff/, '').replace(LINE_BREAK, '\n');
    this.lines = this.text.split('\n');
    this.declarations = declarationsIn(this.text, (problem, line) => this.reject('shader', problem, line));
    for (const [name, declaration] of this.declarations) {
      const references = referencesIn(declaration);
      this.references.set(declaration, references);
      this.mentioned.add(name);
      for (const reference of references) this.mentioned.add(reference.text);
    }
  }

  /** Whether the module declares `name`, or uses it without declaring it. */
  mentions(name: string): boolean {
    return this.mentioned.has(name);
  }

  /** `declaration`, with a hole wherever it uses another declaration or one of `externals`. */
  template(declaration: Declaration, externals: ReadonlyMap<string, unknown>): DeclarationTemplate {
    const references = this.references.get(declaration) ?? [];
    const holes = references.filter(({ text }) => externals.has(text) || this.declarations.has(text));
    const key = [declaration.name, ...holes].map(({ offset }) => offset).join();
    let template = this.templates.get(key);
    if (!template) this.templates.set(key, (template = this.cut(declaration, holes)));
    return template;
  }

  reject(code: ErrorCode, problem: string, line: number): never {
    const place = `line ${line} of ${this.label}:\n  ${this.lines[line - 1].trim()}`;
    throw new ImpulseError(code, CALL, `${problem}.\nSee ${place}`);
  }

  private cut(declaration: Declaration, holes: readonly Word[]): DeclarationTemplate {
    const { keyword, name, body } = declaration;
    const obstacle = obstacleTo(declaration);
    if (obstacle) this.reject('unsupported', `${name.text} ${obstacle}`, name.line);
    const last = body[body.length - 1];
    const starts = [name.offset, ...holes.map(({ offset, text }) => offset + text.length)];
    const strings = starts.map((start, k) => this.text.slice(start, holes.at(k)?.offset ?? last.offset + 1));
    strings[0] = `${keyword === 'override' ? 'const' : keyword} ${strings[0]}`;
    const excerpt = { firstLine: name.line, text: this.lines.slice(name.line - 1, last.line).join('\n') };
    return { strings: templateOf(strings), holes, excerpt };
  }
}

/** Why a functor or a kernel cannot use the declaration, if it cannot. */
function obstacleTo({ attributes, keyword, name, body }: Declaration): string | undefined {
  const remedy = `give it a value, as in library.with({ ${name.text}: … })`;
  if (attributes.some((attribute) => /^(compute|vertex|fragment)$/.test(attribute)))
    return 'is an entry point; call the functions that it calls';
  if (keyword.startsWith('var') && keyword !== 'var<private>' && keyword !== 'var<workgroup>')
    return `is a binding; ${remedy}`;
  if (keyword === 'override' && !body.some(({ text }) => text.endsWith('=')))
    return `is an override with no default; ${remedy}`;
  return undefined;
}
