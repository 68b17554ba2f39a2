import type { ElementType } from '../src/types/element-type.js';
import { code, fn, generated } from '../src/codegen/code.js';
import type { Part, Source } from '../src/codegen/source.js';

/**
 * `fn(start: T, step: T, steps: T) -> T`: `start + steps * step`, for a number type and at most 2^32 steps. With floats,
 * it overflows only if the result does.
 */
export const affine = (type: ElementType): Source => generated(generateAffine, type);

function generateAffine(type: ElementType): Part {
  const { operators, order, size } = type.traits;
  const sum = (start: Part, step: Part): Part =>
    operators?.plus?.(start, code`(${operators.multiplies?.('steps', step)})`);
  if (!order?.isNaN) {
    return fn('affine')`(start: ${type}, step: ${type}, steps: ${type}) -> ${type} {
      return ${sum('start', 'step')};
    }`;
  }
  // The exponent is changed as an integer, since a compiler may cancel a factor of one half against one of two.
  const [isHuge, halve] =
    size === 4
      ? [
          fn(
            'is_huge',
          )`(a: f32) -> bool { return (bitcast<u32>(a) & 0x7fffffffu) - 0x60000000u < 0x1f800000u; }`,
          fn('halve')`(a: f32) -> f32 { return bitcast<f32>(bitcast<u32>(a) - 0x800000u); }`,
        ]
      : [
          fn('is_huge')`(a: vec2u) -> bool { return (a.y & 0x7fffffffu) - 0x60000000u < 0x1ff00000u; }`,
          fn('halve')`(a: vec2u) -> vec2u { return vec2u(a.x, a.y - 0x100000u); }`,
        ];
  return fn('affine')`(start: ${type}, step: ${type}, steps: ${type}) -> ${type} {
    // Only a huge start can bring a product that overflows back into range.
    let halves = ${isHuge}(start) & ${isHuge}(step);
    let first = select(start, ${halve}(start), halves);
    let stride = select(step, ${halve}(step), halves);
    var result = ${sum('first', 'stride')};
    ${size === 4 ? 'result *= select(1.0, 2.0, halves);' : code`if (halves) { result = ${operators?.plus?.('result', 'result')}; }`}
    return result;
  }`;
}
