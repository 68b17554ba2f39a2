/** Built-in functors between complex numbers and their polar form. */
import { code, fn, generated } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { type Complex, complex } from '../types/complex.js';
import { type ElementType, widen } from '../types/element-type.js';
import { FloatFormat } from '../types/float-format.js';
import type { FloatType } from '../types/number-types.js';
import { comesBefore } from '../types/order.js';
import { arctangent } from '../types/trigonometry.js';
import { unitCircle } from './angle-reduction.js';
import { defineBuiltin } from './builtin.js';
import type { GenericFunctor } from './callable.js';

/** A built-in functor from a complex number to a real one. */
export type ComplexToReal = GenericFunctor<<T extends FloatType>(args: [Complex<T>]) => T>;

/** A built-in functor from a complex number to another. */
export type ComplexToComplex = GenericFunctor<<T extends FloatType>(args: [Complex<T>]) => Complex<T>>;

/** A built-in functor from two real numbers to a complex one. */
export type RealsToComplex = GenericFunctor<<T extends FloatType>(args: [T, T]) => Complex<T>>;

const partOf = ({ traits: { kind, members } }: ElementType): ElementType | undefined =>
  kind === 'complex' ? members?.[0].type : undefined;

const complexOf = (type: ElementType): ElementType | undefined =>
  type.traits.order?.isNaN && complex(type as FloatType);

/** `fn(size: u32) -> u32`: the biased exponent of a power of two near a number, which has an inverse that is no subnormal. */
const scaleExponent = ({ bias, fractionBits }: FloatFormat): Source => fn(
  'scale_exponent',
)`(size: u32) -> u32 {
  return clamp(size >> ${fractionBits}u, 27u, ${2 * bias - 27}u);
}`;

function generateMagnitude(type: ElementType): Part {
  const format = new FloatFormat(type);
  const { plus, times, squareRoot, sizeWord, powerOfTwo, fromTopWord, infinity } = format;
  return fn('complex_magnitude')`(z: ${complexOf(type)}) -> ${type} {
    let sizes = vec2u(${sizeWord('z.x')}, ${sizeWord('z.y')});
    let largest = max(sizes.x, sizes.y);
    // Scaling by a power of two keeps the squares within range, and rounds nothing.
    let exponent = ${scaleExponent(format)}(largest);
    let scale = ${powerOfTwo(code`${2 * format.bias}u - exponent`)};
    let x = ${times('z.x', 'scale')};
    let y = ${times('z.y', 'scale')};
    let finite = ${times(squareRoot(plus(times('x', 'x'), times('y', 'y'))), powerOfTwo('exponent'))};
    let special = select(${format.nan}, ${infinity}, any(sizes == vec2u(${infinity})));
    return select(finite, ${fromTopWord('special')}, largest >= ${infinity});
  }`;
}

function generatePhase(type: ElementType): Part {
  const format = new FloatFormat(type);
  const { minus, times, negate, absolute, constant, sizeWord, isNegative, powerOfTwo, infinity } = format;
  const [zero, one] = [constant(0), constant(1)];
  return fn('complex_phase')`(z: ${complexOf(type)}) -> ${type} {
    let sizes = vec2u(${sizeWord('z.x')}, ${sizeWord('z.y')});
    let largest = max(sizes.x, sizes.y);
    let scale = ${powerOfTwo(code`${2 * format.bias}u - ${scaleExponent(format)}(largest)`)};
    // Beside an infinite part, which counts as 1, a finite one counts as 0.
    let is_infinite = sizes == vec2u(${infinity});
    let x = select(${times(absolute('z.x'), 'scale')}, select(${zero}, ${one}, is_infinite.x), any(is_infinite));
    let y = select(${times(absolute('z.y'), 'scale')}, select(${zero}, ${one}, is_infinite.y), any(is_infinite));
    let is_steep = ${comesBefore(type)}(x, y);
    let longer = select(x, y, is_steep);
    var angle = ${arctangent(type)}(select(y, x, is_steep), select(longer, ${one}, ${sizeWord('longer')} == 0u));
    angle = select(angle, ${minus(constant(Math.PI / 2), 'angle')}, is_steep);
    angle = select(angle, ${minus(constant(Math.PI), 'angle')}, ${isNegative('z.x')});
    angle = select(angle, ${negate('angle')}, ${isNegative('z.y')});
    return select(angle, ${format.fromTopWord(code`largest | ${format.nan}`)}, largest > ${infinity});
  }`;
}

function generatePolar(type: ElementType): Part {
  const { times } = new FloatFormat(type);
  const pair = complexOf(type);
  return fn('from_polar')`(radius: ${type}, angle: ${type}) -> ${pair} {
    let point = ${unitCircle(type)}(angle);
    return ${pair}(${times('radius', 'point.x')}, ${times('radius', 'point.y')});
  }`;
}

function complexToReal(name: string, generate: (type: ElementType) => Part): ComplexToReal {
  return defineBuiltin({
    name,
    arity: 1,
    returns: partOf,
    argumentFor: complexOf,
    expression: (type) => {
      const part = partOf(type);
      return part && code`${generated(generate, widen(part))}(a)`;
    },
  }) as ComplexToReal;
}

/**
 * The absolute value of a complex number. As with C's `hypot`, it overflows or underflows only if the result does.
 *
 * @example
 * await map(gpu.vector(complex(f32), [3e30, -4e30]), magnitude).read(); // => [5e30]
 */
export const magnitude = /* @__PURE__ */ complexToReal('magnitude', generateMagnitude);

/** The angle of a complex number, from -π to π. Zeros and infinities give what C's `atan2` does. */
export const phase = /* @__PURE__ */ complexToReal('phase', generatePhase);

/** The complex number with the same real part and the opposite imaginary part. */
export const conjugate = /* @__PURE__ */ defineBuiltin({
  name: 'conjugate',
  arity: 1,
  expression: (type) => {
    const negate = partOf(type)?.traits.operators?.negate;
    return negate && code`${type}(a.x, ${negate('a.y', undefined)})`;
  },
}) as ComplexToComplex;

/**
 * The complex number with a magnitude and a phase. The phase may be of any size.
 *
 * @example
 * await map(zip(gpu.vector(f32, [2]), gpu.vector(f32, [Math.PI / 6])), polar).read(); // => [Math.sqrt(3), 1]
 */
export const polar = /* @__PURE__ */ defineBuiltin({
  name: 'polar',
  arity: 2,
  returns: complexOf,
  argumentFor: partOf,
  expression: (type) => complexOf(type) && code`${generated(generatePolar, widen(type))}(a, b)`,
}) as RealsToComplex;
