import { ImpulseError } from '../errors.js';
import { code, fn } from '../wgsl/code.js';
import type { Source } from '../wgsl/source.js';
import { splitObject } from './composite.js';
import { type CallableType, checkType, type DataOf, type ElementType, internType } from './element-type.js';
import { infix } from './operators.js';
import { type F32, f32 } from './scalars.js';
import { laneTraits } from './vectors.js';

/** A complex number: a `vec2f` of the real and imaginary parts in WGSL, and interleaved in a vector's data. */
export interface Complex<T extends ElementType> extends CallableType<{ re: number; im: number }, DataOf<T>> {
  readonly name: `complex(${T['name']})`;
}

/** @internal */
export const complexProduct: Source = /* @__PURE__ */ fn('complex_product')`(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}`;

const complexQuotient = (): Source => fn('complex_quotient')`(a: vec2f, b: vec2f) -> vec2f {
  // Scaling keeps the squared magnitude within range.
  let scale = max(abs(b.x), abs(b.y));
  let unit = b / scale;
  return ${complexProduct}(a / scale, vec2f(unit.x, -unit.y)) / dot(unit, unit);
}`;

export function complex<T extends F32>(scalar: T): Complex<T> {
  if (checkType('complex', 'the component type', scalar) !== f32) {
    throw new ImpulseError('type-mismatch', 'complex', `the component type is ${scalar.name}; pass f32.`);
  }
  return internType(`complex(${scalar.name})`, () => ({
    ...laneTraits(scalar, 2, splitObject(['re', 'im']), ([re, im]) => ({ re, im })),
    kind: 'complex',
    expects: '{ re, im }',
    operators: {
      plus: infix('+'),
      minus: infix('-'),
      multiplies: (a, b) => code`${complexProduct}(${a}, ${b})`,
      divides: (a, b) => code`${complexQuotient()}(${a}, ${b})`,
      negate: (a) => code`-${a}`,
    },
    one: { re: 1, im: 0 },
  })) as Complex<T>;
}
