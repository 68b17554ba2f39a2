import { type d, isTgpuFn, type TgpuFn } from 'typegpu';
import { checkOptions } from '../src/core/arguments.js';
import { ImpulseError, show } from '../src/core/errors.js';
import type { Functor } from '../src/functors/callable.js';
import { functor } from '../src/functors/functor.js';
import { type Interpolation, templateOf } from '../src/functors/template.js';
import { times } from '../src/core/math.js';
import { Scalar } from '../src/ranges/scalar.js';
import { checkType, type ElementType, TypedValue, widen } from '../src/types/element-type.js';
import { declareFunction } from './declarations.js';
import { type ElementTypeOf, translate } from './schema.js';

type Bindable = TypedValue | Scalar;

/** Options of `toFunctor`. */
export interface ToFunctorOptions<Bound, Args, Returns> {
  /** Typed values or Scalars for the first arguments. They are run-time parameters: a new value compiles nothing. */
  bind?: Bound;
  /** The types of the other arguments, where a schema cannot name them: `complex(f32)` for `d.vec2f`, `u8` for `d.u32`. */
  args?: Args;
  /** Likewise for the result. */
  returns?: Returns;
}

type Unbound<Schemas, Bound> = [Schemas, Bound] extends [[unknown, ...infer Rest], [unknown, ...infer Others]]
  ? Unbound<Rest, Others>
  : { [K in keyof Schemas]: ElementTypeOf<Schemas[K]> };

type ResultOf<Schema> = Schema extends d.Void ? undefined : ElementTypeOf<Schema>;

interface Imported {
  readonly argTypes: ElementType[];
  readonly returns: ElementType | undefined;
  readonly callee: Interpolation;
  /** The text of a call, for each number of bound arguments. */
  readonly calls: TemplateStringsArray[];
}

const CALL = 'toFunctor';

const imported = /* @__PURE__ */ new WeakMap<object, Imported>();

/** `${callee}(${bound}, …, arg0, …)`, as its strings. */
function callTemplate(arity: number, bound: number): TemplateStringsArray {
  const args = times(arity, (k) => (k < bound ? '$' : `arg${k - bound}`));
  return templateOf(`$(${args.join(', ')})`.split('$'));
}

function importFunction(fn: TgpuFn): Imported {
  const schemas = fn.shell.argTypes as d.BaseData[];
  const result = fn.shell.returnType as d.BaseData;
  return {
    argTypes: schemas.map((schema, k) => translate(CALL, `argument ${k + 1}`, schema)),
    returns: result.type === 'void' ? undefined : translate(CALL, 'the result', result),
    callee: declareFunction(CALL, fn),
    calls: times(schemas.length + 1, (bound) => callTemplate(schemas.length, bound)),
  };
}

/** The type's name, in a form that is the same for all types that are the same in WGSL. */
const inWgsl = (type: ElementType | undefined): string =>
  type ? widen(type).name.replaceAll('complex(', 'vec2(') : 'nothing';

function checkFits(what: string, given: ElementType | undefined, declared: ElementType | undefined): void {
  if (inWgsl(given) === inWgsl(declared)) return;
  const problem = `${what} is ${given?.name}, but the function has ${inWgsl(declared)} there; make them agree.`;
  throw new ImpulseError('type-mismatch', CALL, problem);
}

function checkList(name: string, list: unknown, least: number, most: number): unknown[] {
  if (Array.isArray(list) && list.length >= least && list.length <= most) return list;
  const problem = `${name} is ${show(list)}; pass an array of ${least < most ? 'at most ' : ''}${most}, one for each argument.`;
  throw new ImpulseError('invalid-argument', CALL, problem);
}

function checkBindable(name: string, value: unknown): Bindable {
  if (value instanceof TypedValue || value instanceof Scalar) return value as Bindable;
  const problem = `${name} is ${show(value)}; pass a Scalar, or a typed value such as impulse-gpu's f32(2).`;
  throw new ImpulseError('invalid-argument', CALL, problem);
}

/**
 * A functor from a `tgpu.fn`, written in TypeScript or in WGSL, with the functions, constants and structs that it uses.
 * Each function is resolved once, so calling this again costs little and compiles nothing.
 *
 * @example
 * const saxpy = tgpu.fn([d.f32, d.f32, d.f32], d.f32)((a, x, y) => {
 *   'use gpu';
 *   return a * x + y;
 * });
 * transform(zip(x, y), y, toFunctor(saxpy, { bind: [f32(2)] }));
 */
export function toFunctor<
  Schemas extends d.BaseData[],
  Result extends d.BaseData,
  Bound extends Bindable[] | [] = [],
  Args extends ElementType[] | [] = ElementType[],
  Returns extends ElementType = ElementType,
>(
  fn: { readonly resourceType: 'function'; readonly shell: { argTypes: Schemas; returnType: Result } },
  options: ToFunctorOptions<Bound, Args, Returns> = {},
): NoInfer<
  Functor<
    ElementType[] extends Args ? Unbound<Schemas, Bound> : Args,
    ElementType extends Returns ? ResultOf<Result> : Returns
  >
> {
  if (!isTgpuFn(fn)) {
    const problem = `the function is ${show(fn)}; give it types, as in tgpu.fn([d.f32], d.f32)(f), with the one copy of typegpu.`;
    throw new ImpulseError('invalid-argument', CALL, problem);
  }
  checkOptions(CALL, options, ['bind', 'args', 'returns']);
  let known = imported.get(fn);
  if (!known) imported.set(fn, (known = importFunction(fn as TgpuFn)));
  const { argTypes, callee, calls } = known;

  const bound = checkList('bind', options.bind ?? [], 0, argTypes.length).map((value, k) =>
    checkBindable(`bind[${k}]`, value),
  );
  const declared = argTypes.slice(bound.length);
  const args = checkList('args', options.args ?? declared, declared.length, declared.length).map((type, k) =>
    checkType(CALL, `args[${k}]`, type),
  );
  [...bound.map(({ type }) => type), ...args].forEach((type, k) => {
    checkFits(k < bound.length ? `bind[${k}]` : `args[${k - bound.length}]`, type, argTypes[k]);
  });
  const returns = options.returns === undefined ? known.returns : checkType(CALL, 'returns', options.returns);
  checkFits('returns', returns, known.returns);

  const named = Object.fromEntries(args.map((type, k) => [`arg${k}`, type]));
  return functor(named, returns)(calls[bound.length], callee, ...bound) as never;
}
