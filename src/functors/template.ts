/** What users' template tags share. */
import { ImpulseError, show } from '../core/errors.js';
import { emitInChain } from '../ranges/call-chain.js';
import { checkRange, Range, type Readable } from '../ranges/range.js';
import { Scalar } from '../ranges/scalar.js';
import { type ElementType, isElementType, TypedValue } from '../types/element-type.js';
import type { Emitter, Source } from '../codegen/source.js';
import { type Excerpt, UserCode } from '../codegen/user-code.js';
import { Callable, type Functor, Generic } from './callable.js';
import { Capture, loader } from './capture.js';
import { Fragment } from './fragment.js';
import { type Frame, translateBody, translateDeclaration } from './translate.js';

export type { Fragment };

/** What `${…}` may hold in a functor or a `wgsl` fragment. */
export type Interpolation = TypedValue | Scalar | Readable | Capture | Functor | ElementType | Fragment;

/** @internal The function or kernel that a template is written in. */
export interface Setting extends Frame {
  /** The names of the arguments. */
  readonly names: readonly string[];
  readonly owner: () => string;
  /** Whether built-in functors may come without a type. */
  readonly takesGenerics?: boolean;
  readonly excerpt?: Excerpt;
}

/** @internal Strings that a template tag takes. Kernels are cached by their identity, so keep them. */
export function templateOf(strings: string[]): TemplateStringsArray {
  return Object.assign(strings, { raw: strings });
}

/** @internal */
export function userCode(
  call: string,
  strings: TemplateStringsArray,
  values: readonly unknown[],
  setting: Setting,
  translate = (code: UserCode, out: Emitter): string => translateBody(code, out, setting),
): UserCode {
  if (!Array.isArray(strings) || !('raw' in strings)) {
    const problem = `it was called with ${show(strings)}; use it as a template tag, followed directly by \`code\`.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const sources = values.map((value) => checkInterpolation(call, value, setting.takesGenerics));
  return new UserCode(
    strings,
    sources,
    setting.names,
    setting.owner,
    (code, out) => emitInChain(code, out, () => translate(code, out)),
    setting.excerpt,
  );
}

/** @internal What stands for `value` in a template. */
export function checkInterpolation(call: string, value: unknown, takesGenerics = false): Source {
  if (value instanceof Range) return loader(checkRange(call, 'an interpolated range', value, 'read'));
  if (value instanceof Generic && takesGenerics) return value;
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
    return 'text never becomes code by accident, so write it in a wgsl`…` fragment or load it with wgslLibrary';
  if (value instanceof Generic) return `name its element type, as in \${${show(value)}.of(f32)}`;
  return 'use a typed value, a Scalar, a range, a functor, a type or a wgsl`…` fragment';
}

const DECLARATION = /^\s*(fn|const|struct|alias|var\s*<\s*(?:private|workgroup)\s*>)\s+([^\s(:={]+)/;

function emitDeclaration(source: UserCode, out: Emitter): string {
  const [, keyword = '', name = ''] = DECLARATION.exec(source.bare) ?? [];
  return out.declare(keyword, name.replace(/\W/g, 'x'), translateDeclaration(source, out));
}

/** Whether each template that has been checked is a declaration. */
const checked = /* @__PURE__ */ new WeakMap<TemplateStringsArray, boolean>();

/**
 * Shares WGSL among functors. A fragment that is one declaration (`fn`, `const`, `struct`, `alias`, `var`) is declared
 * once, and stands for its name. Any other fragment stands for its own text.
 *
 * @example
 * const cube = wgsl`fn cube(x: f32) -> f32 { return x * x * x; }`;
 * const volume = functor({ r: f32 }, f32)`4.18879 * ${cube}(r)`;
 */
export function wgsl(strings: TemplateStringsArray, ...values: Interpolation[]): Fragment {
  return fragmentOf('wgsl', strings, values, { owner: () => 'a wgsl fragment' });
}

/** @internal */
export function fragmentOf(
  call: string,
  strings: TemplateStringsArray,
  values: readonly unknown[],
  origin: Pick<Setting, 'owner' | 'excerpt'>,
): Fragment {
  const template = userCode(call, strings, values, { names: [], argTypes: [], ...origin }, emitDeclaration);
  let declares = checked.get(strings);
  if (declares === undefined) checked.set(strings, (declares = isSingleDeclaration(template.bare)));
  return new Fragment(template, { template, declares });
}

/** Throws if the text starts a declaration but is not just that. */
function isSingleDeclaration(text: string): boolean {
  const head = DECLARATION.exec(text);
  if (!head) return false;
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
    const problem = `the fragment goes on after declaring ${head[2]}; give each declaration a fragment, or load them all with wgslLibrary.`;
    throw new ImpulseError('invalid-argument', 'wgsl', problem);
  }
  return true;
}
