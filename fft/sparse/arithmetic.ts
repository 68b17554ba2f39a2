/** Arithmetic that several steps of the sparse FFT use. */
import type { Functor } from '../../src/functors/callable.js';
import { functor } from '../../src/functors/functor.js';
import { type Fragment, wgsl } from '../../src/functors/template.js';
import { type Complex, complex } from '../../src/types/complex.js';
import { type F32, f32 } from '../../src/types/scalars.js';

/** Computes √(a² + b²) without overflow or underflow. It is associative, so reducing with it gives a norm. */
export const hypot = (): Functor<[F32, F32], F32> => functor({ a: f32, b: f32 }, f32)`
  let larger = max(abs(a), abs(b));
  // A GPU may divide by the reciprocal, which vanishes for the largest floats.
  let unit = select(1.0, 0.25, larger > 1);
  return select(larger * length((unit * vec2f(a, b)) / (unit * larger)), abs(a + b), larger == 0);`;

/** Half the magnitude of a complex number. The whole could overflow, and only order and ratios matter here. */
export const halfMagnitude = (): Functor<[Complex<F32>], F32> =>
  functor({ z: complex(f32) }, f32)`${hypot()}(0.5 * z.x, 0.5 * z.y)`;

/**
 * Multiplies `z` by exp(2πi·turn/2^32). The angle is reduced in integers to an eighth of a turn, where these series are as
 * exact as f32. WGSL's own `sin` and `cos` may be wrong by 2^-11.
 */
export const rotate = (): Fragment => wgsl`fn rotate(z: vec2f, turn: u32) -> vec2f {
  let quadrant = (turn + 0x20000000u) >> 30u;
  let a = f32(bitcast<i32>(turn - (quadrant << 30u))) * (6.283185307179586 / 4294967296.0);
  let aa = a * a;
  let sine = a - a * aa * (1.0 / 6 - aa * (1.0 / 120 - aa * (1.0 / 5040 - aa * (1.0 / 362880))));
  let cosine = 1 - aa * (0.5 - aa * (1.0 / 24 - aa * (1.0 / 720 - aa * (1.0 / 40320))));
  let near = cosine * z + sine * vec2f(-z.y, z.x);
  let turned = select(near, vec2f(-near.y, near.x), (quadrant & 1u) == 1u);
  return select(turned, -turned, quadrant >= 2u);
}`;
