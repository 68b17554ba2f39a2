/** What users' template tags share. */
import { ImpulseError, show } from '../errors.js';
import { checkRange, Range, type Readable } from '../ranges/range.js';
import { Scalar } from '../scalar.js';
import { type ElementType, isElementType, TypedValue } from '../types/element-type.js';
import type { Emitter, Part, Source } from '../wgsl/source.js';
import { UserCode } from '../wgsl/user-code.js';
import { Callable, type Functor, Generic } from './callable.js';
import { Capture } from './capture.js';

/** What `${…}` may hold in a functor or a `wgsl` fragment. */
export type Interpolation = TypedValue | Scalar | Readable | Capture | Functor | ElementType | Fragment;

/** @internal `genericType` is the element type for built-in functors that were given none. */
export function userCode(
  call: string,
  strings: TemplateStringsArray,
  values: readonly unknown[],
  context: { names: readonly string[]; owner: () => string; genericType?: ElementType },
): UserCode {
  if (!Array.isArray(strings) || !('raw' in strings)) {
    const problem = `it was called with ${show(strings)}; use it as a template tag, followed directly by \`code\`.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const sources = values.map((value) => toSource(call, value, context.genericType));
  return new UserCode(strings, sources, context.names, context.owner);
}

function toSource(call: string, value: unknown, genericType?: ElementType): Source {
  if (value instanceof Range) {
    const range = checkRange(call, 'an interpolated range', value, 'read');
    return new Capture(range, false, range);
  }
  if (value instanceof Generic && genericType) return value.instantiate(call, genericType);
  const isSource = [TypedValue, Scalar, Capture, Callable, Fragment].some((kind) => value instanceof kind);
  if (isSource || isElementType(value)) return value as Source;
  throw new ImpulseError(
    'invalid-argument',
    call,
    `${show(value)} cannot be interpolated; ${remedyFor(value)}.`,
  );
}

function remedyFor(value: unknown): string {
  if (typeof value === 'number') return `give it a type, as in \${f32(${value})} or \${u32(${value})}`;
  if (typeof value === 'boolean') return `give it a type, as in \${bool(${value})}`;
  if (typeof value === 'string')
    return 'text never becomes code, so write it in the template or in a wgsl`…` fragment';
  if (value instanceof Generic) return `name its element type, as in \${${show(value)}.of(f32)}`;
  return 'use a typed value, a Scalar, a range, a functor, a type or a wgsl`…` fragment';
}

const DECLARATION = /^\s*(fn|const|struct|alias|var\s*<\s*(?:private|workgroup)\s*>)\s+([^\s(:={]+)/;

/** A piece of WGSL to interpolate, such as the `wgsl` tag makes. */
export class Fragment {
  /** @internal */
  constructor(private readonly source: Source) {}

  /** @internal */
  parts(): readonly Part[] {
    return ['fragment', this.source];
  }

  /** @internal */
  emit(out: Emitter): string {
    return out.text(this.source);
  }
}

function emitFragment(source: UserCode, out: Emitter): string {
  const declaration = DECLARATION.exec(source.bare);
  if (!declaration) return source.emit(out);
  const [head, keyword, name] = declaration;
  return out.declare(keyword, name.replace(/\W/g, 'x'), source.emit(out, head.length));
}

const checked = /* @__PURE__ */ new WeakSet<TemplateStringsArray>();

/**
 * Shares WGSL among functors. A fragment that is one declaration (`fn`, `const`, `struct`, `alias`, `var`) is declared
 * once, and stands for its name. Any other fragment stands for its own text.
 *
 * @example
 * const cube = wgsl`fn cube(x: f32) -> f32 { return x * x * x; }`;
 * const volume = functor({ r: f32 }, f32)`4.18879 * ${cube}(r)`;
 */
export function wgsl(strings: TemplateStringsArray, ...values: Interpolation[]): Fragment {
  const source = userCode('wgsl', strings, values, { names: [], owner: () => 'a wgsl fragment' });
  if (!checked.has(strings)) {
    checkSingleDeclaration(source.bare);
    checked.add(strings);
  }
  return new Fragment({ parts: () => [source], emit: (out) => emitFragment(source, out) });
}

function checkSingleDeclaration(text: string): void {
  const head = DECLARATION.exec(text);
  if (!head) return;
  if (head[2].includes('____')) {
    throw new ImpulseError(
      'invalid-argument',
      'wgsl',
      'a declaration’s name is interpolated; write a name of your own.',
    );
  }
  let depth = 0;
  const outermost = text.replace(/[^]/g, (character) => {
    depth += Number(character === '{') - Number(character === '}');
    return depth > 0 ? ' ' : character;
  });
  if (/[;}][\s;]*[^\s;]/.test(outermost)) {
    const problem = `the fragment goes on after declaring ${head[2]}; give each declaration a fragment, and interpolate one into another.`;
    throw new ImpulseError('invalid-argument', 'wgsl', problem);
  }
}
