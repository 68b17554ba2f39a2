import { checkOptions, isPlainObject } from '../../core/arguments.js';
import { ImpulseError, show } from '../../core/errors.js';
import { MAX_CODE_DEPTH } from '../nesting.js';
import { checkInterpolation, fragmentOf, type Interpolation } from '../template.js';
import { CALL, LibraryModule } from './module.js';

/** Options of `wgslLibrary`. */
export interface WgslLibraryOptions {
  /** What errors call the text, such as its file's name. */
  label?: string;
}

/** The declarations of a WGSL module, for functors and kernels to interpolate. */
export class WgslLibrary {
  /** Each declaration that has been asked for, and each external. */
  private readonly resolved: Map<string, Interpolation>;

  /** @internal */
  constructor(
    private readonly module: LibraryModule,
    private readonly externals: ReadonlyMap<string, Interpolation>,
  ) {
    this.resolved = new Map(externals);
  }

  get [Symbol.toStringTag](): string {
    return 'a WGSL library';
  }

  /** The names that it declares, in order. */
  get names(): string[] {
    return [...this.module.declarations.keys()];
  }

  /** One declaration, to interpolate. A kernel includes it and those that it uses, and no others. */
  get(name: string): Interpolation {
    return this.resolve(name, []);
  }

  /**
   * The same library, in which each of these names stands for an interpolation instead of its own declaration. Use it to
   * put an element type in place of a struct, or a value in place of a uniform or an `override`.
   */
  with(externals: Readonly<Record<string, Interpolation>>): WgslLibrary {
    if (!isPlainObject(externals)) {
      const problem = `the externals are ${show(externals)}; pass names and values, as in { time: f32(2) }.`;
      throw new ImpulseError('invalid-argument', CALL, problem);
    }
    for (const [name, value] of Object.entries(externals)) {
      if (!this.module.mentions(name)) throw this.unknown(name);
      checkInterpolation(CALL, value);
    }
    return new WgslLibrary(this.module, new Map([...this.externals, ...Object.entries(externals)]));
  }

  /** `users` are the declarations that are waiting for this one, outermost first. */
  private resolve(name: string, users: readonly string[]): Interpolation {
    const known = this.resolved.get(name);
    if (known) return known;
    const { module } = this;
    const declaration = module.declarations.get(name);
    if (!declaration) throw this.unknown(name);
    const path = [...users, name];
    if (path.length > MAX_CODE_DEPTH)
      module.reject(
        'limit-exceeded',
        `declarations are nested more than ${MAX_CODE_DEPTH} deep`,
        declaration.name.line,
      );
    const { strings, holes, excerpt } = module.template(declaration, this.externals);
    const values = holes.map(({ text, line }) => {
      if (path.includes(text)) module.reject('shader', `${text} depends on itself, which WGSL forbids`, line);
      return this.resolve(text, path);
    });
    const fragment = fragmentOf(CALL, strings, values, { owner: () => module.label, excerpt });
    this.resolved.set(name, fragment);
    return fragment;
  }

  private unknown(name: unknown): ImpulseError {
    const { names } = this;
    const listed = [...names.slice(0, 20), ...(names.length > 20 ? ['…'] : [])].join(', ') || 'nothing';
    const problem = `there is no ${show(name)} in ${this.module.label}; it declares ${listed}.`;
    return new ImpulseError('invalid-argument', CALL, problem);
  }
}

/**
 * Loads a WGSL module of any number of declarations. This is the one way for a string to become shader code, so pass
 * only text that you would compile yourself. Load it once: a library loaded again compiles again.
 *
 * @example
 * const shapes = wgslLibrary('const SIDES = 6; fn area(a: f32) -> f32 { return SIDES * a * a; }');
 * await reduce(map(gpu.vector(f32, [2]), functor({ a: f32 }, f32)`${shapes.get('area')}(a)`)); // => 24
 */
export function wgslLibrary(source: string, options: WgslLibraryOptions = {}): WgslLibrary {
  checkOptions(CALL, options, ['label']);
  const { label = 'the WGSL library' } = options;
  for (const [name, value] of Object.entries<unknown>({ 'the source': source, label })) {
    if (typeof value !== 'string')
      throw new ImpulseError('invalid-argument', CALL, `${name} is ${show(value)}; pass a string.`);
  }
  return new WgslLibrary(new LibraryModule(source, label), new Map());
}
