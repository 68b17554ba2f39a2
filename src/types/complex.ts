import { ImpulseError } from '../core/errors.js';
import { code, fn } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { splitObject } from './composite.js';
import {
  type CallableType,
  checkType,
  type DataOf,
  type ElementType,
  internType,
  type Traits,
} from './element-type.js';
import { FloatFormat } from './float-format.js';
import type { FloatType } from './number-types.js';
import { infix } from './operators.js';
import { comesBefore } from './order.js';
import { laneTraits } from './vectors.js';

/**
 * A complex number: `.x` and `.y` in WGSL, where it is a `vec2f` unless its parts are f64, and interleaved in a
 * vector's data.
 */
export interface Complex<T extends ElementType> extends CallableType<{ re: number; im: number }, DataOf<T>> {
  readonly name: `complex(${T['name']})`;
}

/** @internal */
export const complexProduct: Source = /* @__PURE__ */ fn('complex_product')`(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}`;

/**
 * Complex numbers whose parts are of a float type. Data is interleaved, and one value is `{ re, im }`.
 *
 * @example
 * await reduce(gpu.vector(complex(f32), [1, 2, 3, 4]), { op: multiplies }); // => { re: -5, im: 10 }
 */
export function complex<T extends FloatType>(scalar: T): Complex<T> {
  const { kind, order, widened } = checkType('complex', 'the component type', scalar).traits;
  if (kind !== 'scalar' || !order?.isNaN) {
    throw new ImpulseError(
      'type-mismatch',
      'complex',
      `the component type is ${scalar.name}; pass a float type such as f32.`,
    );
  }
  return internType(`complex(${scalar.name})`, () => {
    const traits = laneTraits(scalar, 2, splitObject(['re', 'im']), ([re, im]) => ({ re, im }));
    return {
      ...traits,
      kind: 'complex',
      expects: '{ re, im }',
      widened: widened && complex(widened as FloatType),
      operators: complexOperators(traits.wgsl, widened ?? scalar),
      one: { re: 1, im: 0 },
    };
  }) as Complex<T>;
}

function complexOperators(type: Part, scalar: ElementType): Traits['operators'] {
  const { plus, minus, times, over, negate, absolute } = new FloatFormat(scalar);
  const binary =
    (name: string, re: Part, im: Part, statements?: Part) =>
    (a: Part, b: Part): Part =>
      code`${fn(`complex_${name}`)`(a: ${type}, b: ${type}) -> ${type} {
        ${statements}
        return ${type}(${re}, ${im});
      }`}(${a}, ${b})`;
  const isBelow = (a: Part, b: Part): Part => code`${comesBefore(scalar)}(${absolute(a)}, ${absolute(b)})`;
  const [one, four] = ['1u', '4u'].map((whole) => scalar.traits.fromIndex?.(whole));
  const divides = binary(
    'quotient',
    times(over(plus(times('p.x', 'q.x'), times('p.y', 'q.y')), 'norm'), 'headroom'),
    times(over(minus(times('p.y', 'q.x'), times('p.x', 'q.y')), 'norm'), 'headroom'),
    code`// Scaling keeps the squared magnitude within range.
      let scale = select(b.x, b.y, ${isBelow('b.x', 'b.y')});
      // The sums below reach twice the quotient, so they are a quarter of the size where it may be large.
      let may_be_large = ${isBelow('scale', four)} & (${isBelow('scale', 'a.x')} | ${isBelow('scale', 'a.y')});
      let headroom = select(${one}, ${four}, may_be_large);
      let divisor = ${times('scale', 'headroom')};
      let p = ${type}(${over('a.x', 'divisor')}, ${over('a.y', 'divisor')});
      let q = ${type}(${over('b.x', 'scale')}, ${over('b.y', 'scale')});
      let norm = ${plus(times('q.x', 'q.x'), times('q.y', 'q.y'))};`,
  );
  if (scalar.bytes === 4) {
    const multiplies = (a: Part, b: Part): Part => code`${complexProduct}(${a}, ${b})`;
    return { plus: infix('+'), minus: infix('-'), multiplies, divides, negate: (a) => code`-${a}` };
  }
  return {
    plus: binary('sum', plus('a.x', 'b.x'), plus('a.y', 'b.y')),
    minus: binary('difference', minus('a.x', 'b.x'), minus('a.y', 'b.y')),
    multiplies: binary(
      'product',
      minus(times('a.x', 'b.x'), times('a.y', 'b.y')),
      plus(times('a.x', 'b.y'), times('a.y', 'b.x')),
    ),
    divides,
    negate: (a) => code`${type}(${negate(code`${a}.x`)}, ${negate(code`${a}.y`)})`,
  };
}
