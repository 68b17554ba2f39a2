/** Ranges that own no memory. */
import { checkInteger, checkOptions } from '../src/core/arguments.js';
import { ImpulseError } from '../src/core/errors.js';
import { bind } from '../src/functors/bind.js';
import type { FunctorOf } from '../src/functors/callable.js';
import { checkView } from '../src/functors/nesting.js';
import { type Extent, Range, type Reach, type Reaching } from '../src/ranges/range.js';
import { type Operand, operandBits, type Scalar, toOperand } from '../src/ranges/scalar.js';
import { checkType, type ElementType, type TypedValue, typedValue } from '../src/types/element-type.js';
import { narrowed } from '../src/types/narrow.js';
import type { NumberType } from '../src/types/number-types.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { code, fn } from '../src/codegen/code.js';
import type { Part, Source } from '../src/codegen/source.js';
import { affine } from './affine.js';
import { mappedToBits } from './mapped.js';

/** @internal */
interface Definition {
  /** An expression of `i`. */
  readonly load?: Part;
  /** Statements on `i` and `value`. */
  readonly store?: Part;
  /** Which indices that code touches in the ranges that it mentions, as `Range.reach` declares them. */
  readonly reach?: Reaching['reach'];
}

/** @internal The `reach` of code that indexes these ranges only at `i`. */
export const atSameIndex =
  (...ranges: readonly Range[]): Definition['reach'] =>
  (first, end) =>
    ranges.map((range) => [range, first, end]);

/** @internal Attaches to a part of a view's code the indices that it touches. */
export const reaching = (source: Source, reach: Reaching['reach']): Reaching => ({
  parts: () => [source],
  emit: (out) => out.text(source),
  reach,
});

/** @internal A range defined by code. */
export class Computed extends Range {
  constructor(
    private readonly name: string,
    type: ElementType,
    extent: Extent,
    private readonly code: Definition,
  ) {
    super(type, code.load !== undefined, code.store !== undefined, extent);
  }

  parts(): readonly Part[] {
    return [this.name, this.type, this.code.load, this.code.store];
  }

  override reach(first: number, end: number): readonly Reach[] {
    return this.code.reach?.(first, end) ?? [];
  }

  bits(): Range {
    return mappedToBits(this);
  }

  protected loader(): Part {
    return fn(`load_${this.name}`)`(i: u32) -> ${this.type} {
      return ${this.code.load};
    }`;
  }

  protected storer(): Part {
    return fn(`store_${this.name}`)`(i: u32, value: ${this.type}) {
      ${this.code.store}
    }`;
  }
}

/** @internal */
export class Constant extends Computed {
  constructor(
    private readonly value: TypedValue | Scalar,
    extent: Extent,
  ) {
    super('constant', value.type, extent, { load: value });
  }

  override bits(): Range {
    return new Constant(operandBits(this.value), this);
  }
}

/**
 * `value`, `length` times.
 *
 * @example
 * await reduce(constant(u32, 7, 3), { on: gpu }); // => 21
 */
export function constant<T extends ElementType>(
  type: T,
  value: NoInfer<Operand<T>>,
  length: number,
): Range<T, true, false> {
  const operand = toOperand('constant', 'value', checkType('constant', 'the type', type), value);
  return new Constant(operand, { length: checkInteger('constant', 'length', length) }) as never;
}

/** Options of `counting` and `sequence`. */
export interface CountingOptions<T extends ElementType> {
  /** The default is 0. */
  start?: Operand<T>;
  /** The default is 1. */
  step?: Operand<T>;
}

/**
 * `start + i * step`, in the arithmetic of `type`.
 *
 * @example
 * await reduce(counting(u32, 4, { start: 1, step: 2 }), { on: gpu }); // => 1 + 3 + 5 + 7
 */
export function counting<T extends NumberType>(
  type: T,
  length: number,
  options: NoInfer<CountingOptions<T>> = {},
): Range<T, true, false> {
  checkOptions('counting', options, ['start', 'step']);
  return countingRange(
    'counting',
    type,
    { length: checkInteger('counting', 'length', length) },
    options,
  ) as never;
}

/** @internal */
export function countingRange(
  call: string,
  type: ElementType,
  extent: Extent,
  options: CountingOptions<ElementType>,
): Range {
  const { traits } = checkType(call, 'the type', type);
  if (!traits.fromIndex)
    throw new ImpulseError(
      'type-mismatch',
      call,
      `${type.name} cannot count; use a number type such as u32.`,
    );
  const start =
    options.start === undefined ? typedValue(type) : toOperand(call, 'start', type, options.start);
  const step = toOperand(call, 'step', type, options.step ?? traits.one);
  const load = narrowed(type, code`${affine(type)}(${start}, ${step}, ${traits.fromIndex('i')})`);
  return new Computed('counting', type, extent, { load });
}

/**
 * An output that drops what is written to it.
 *
 * @example
 * await uniqueCopy(gpu.vector(u32, [1, 1, 2]), discard(u32, 3)); // => 2
 */
export function discard<T extends ElementType>(type: T, length: number): Range<T, false, true> {
  checkType('discard', 'the type', type);
  return new Computed(
    'discard',
    type,
    { length: checkInteger('discard', 'length', length) },
    { store: '' },
  ) as never;
}

/**
 * An output that calls `f(i, value)` for each value written to it, for what `f` does through `writer` and `atomics`.
 *
 * @example
 * const everyOther = functor({ i: u32, sum: f32 })`if (i % 2u == 1u) { ${writer(sums)}(i / 2u, sum); }`;
 * inclusiveScan(x, tabulateOutput(f32, x.length, everyOther));
 */
export function tabulateOutput<T extends ElementType>(
  type: T,
  length: number,
  f: NoInfer<FunctorOf<[U32, T], ElementType | undefined>>,
): Range<T, false, true> {
  checkType('tabulateOutput', 'the type', type);
  const extent = { length: checkInteger('tabulateOutput', 'length', length) };
  const { callee } = bind('tabulateOutput', 'the functor', f, [u32, type]);
  const view = new Computed('tabulated', type, extent, {
    store: code`${callee}(i, ${narrowed(type, 'value')});`,
  });
  return checkView('tabulateOutput', view, callee) as never;
}
