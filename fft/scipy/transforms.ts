/** The transforms of `scipy.fft`. Each returns a new vector, in f64 if `x` has 64-bit numbers and otherwise in f32. */
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { NumberType } from '../../src/types/number-types.js';
import type { ComplexLike, ComputedIn } from '../plans/element-types.js';
import type { FftArithmetic } from '../math/kinds.js';
import type { OutOrVector } from '../plans/result.js';
import type { FftDirection } from '../plans/transform.js';
import {
  type FftnOptions,
  type FftOptions,
  type Rank,
  transformOnce,
  type TrigonometricOptions,
} from './one-shot.js';

type Options<R extends Rank, Out, P> = R extends 1 ? FftOptions<Out, P> : FftnOptions<Out, P>;

type ToComplex<From extends ElementType, R extends 1 | 2 | 'all'> = <
  T extends From,
  Out extends Writable<ComplexLike> | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<T>,
  options?: Options<R, Out, P>,
) => OutOrVector<Out, Complex<ComputedIn<T, P>>>;

type ToReal<R extends 1 | 2 | 'all'> = <
  T extends ComplexLike | NumberType,
  Out extends Writable<NumberType> | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<T>,
  options?: Options<R, Out, P>,
) => OutOrVector<Out, ComputedIn<T, P>>;

type Trigonometric<R extends 1 | 'all'> = <
  T extends NumberType | ComplexLike,
  Out extends Writable | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<T>,
  options?: Options<R, Out, P> & TrigonometricOptions,
) => OutOrVector<Out, T extends NumberType ? ComputedIn<T, P> : Complex<ComputedIn<T, P>>>;

function define(
  name: string,
  family: Parameters<typeof transformOnce>[1],
  direction: FftDirection,
  rank: Rank,
): never {
  return ((x: Range, options?: object): Range =>
    transformOnce(name, family, direction, rank, x, options)) as never;
}

type Numbers = ComplexLike | NumberType;

/**
 * The discrete Fourier transform along one axis.
 *
 * @function
 * @example
 * const spectra = fft(frames, { shape: [64, 1024] });
 */
export const fft: ToComplex<Numbers, 1> = /* @__PURE__ */ define('fft', 'c2c', 'forward', 1);
/** The inverse of `fft`. @function */
export const ifft: ToComplex<Numbers, 1> = /* @__PURE__ */ define('ifft', 'c2c', 'inverse', 1);

/**
 * `fft` along the last two axes.
 *
 * @function
 * @example
 * await fft2(gpu.vector(f32, [1, 2, 3, 4]), { shape: [2, 2] }).read(); // => [10, 0, -2, 0, -4, 0, 0, 0]
 */
export const fft2: ToComplex<Numbers, 2> = /* @__PURE__ */ define('fft2', 'c2c', 'forward', 2);
/** The inverse of `fft2`. @function */
export const ifft2: ToComplex<Numbers, 2> = /* @__PURE__ */ define('ifft2', 'c2c', 'inverse', 2);
/** `fft` along any axes. @function */
export const fftn: ToComplex<Numbers, 'all'> = /* @__PURE__ */ define('fftn', 'c2c', 'forward', 'all');
/** The inverse of `fftn`. @function */
export const ifftn: ToComplex<Numbers, 'all'> = /* @__PURE__ */ define('ifftn', 'c2c', 'inverse', 'all');

/**
 * The `n / 2 + 1` bins of non-negative frequency of a real signal.
 *
 * @function
 * @example
 * await rfft(gpu.vector(f32, [1, 2, 3, 4])).read(); // => [10, 0, -2, 2, -2, 0]
 */
export const rfft: ToComplex<NumberType, 1> = /* @__PURE__ */ define('rfft', 'r2c', 'forward', 1);

/**
 * The inverse of `rfft`. `n` defaults to `2 * (bins - 1)`, so an odd length must be given.
 *
 * @function
 * @example
 * await irfft(rfft(gpu.vector(f32, [1, 2, 3])), { n: 3 }).read(); // => [1, 2, 3]
 */
export const irfft: ToReal<1> = /* @__PURE__ */ define('irfft', 'c2r', 'inverse', 1);
/** `rfftn` along the last two axes. @function */
export const rfft2: ToComplex<NumberType, 2> = /* @__PURE__ */ define('rfft2', 'r2c', 'forward', 2);
/** The inverse of `rfft2`. @function */
export const irfft2: ToReal<2> = /* @__PURE__ */ define('irfft2', 'c2r', 'inverse', 2);
/** The transform of real data along any axes, of which the last listed is halved. @function */
export const rfftn: ToComplex<NumberType, 'all'> = /* @__PURE__ */ define('rfftn', 'r2c', 'forward', 'all');
/** The inverse of `rfftn`. @function */
export const irfftn: ToReal<'all'> = /* @__PURE__ */ define('irfftn', 'c2r', 'inverse', 'all');

/**
 * The real spectrum of a Hermitian signal, given its first half.
 *
 * @function
 * @example
 * await hfft(gpu.vector(f32, [1, 2, 3])).read(); // => [8, -2, 0, -2]
 */
export const hfft: ToReal<1> = /* @__PURE__ */ define('hfft', 'c2r', 'forward', 1);
/** The inverse of `hfft`. @function */
export const ihfft: ToComplex<NumberType, 1> = /* @__PURE__ */ define('ihfft', 'r2c', 'inverse', 1);
/** `hfftn` along the last two axes. @function */
export const hfft2: ToReal<2> = /* @__PURE__ */ define('hfft2', 'c2r', 'forward', 2);
/** The inverse of `hfft2`. @function */
export const ihfft2: ToComplex<NumberType, 2> = /* @__PURE__ */ define('ihfft2', 'r2c', 'inverse', 2);
/** `hfft` along any axes, of which the last listed is the halved one. @function */
export const hfftn: ToReal<'all'> = /* @__PURE__ */ define('hfftn', 'c2r', 'forward', 'all');
/** The inverse of `hfftn`. @function */
export const ihfftn: ToComplex<NumberType, 'all'> = /* @__PURE__ */ define('ihfftn', 'r2c', 'inverse', 'all');

/**
 * The discrete cosine transform along one axis.
 *
 * @function
 * @example
 * await dct(gpu.vector(f32, [1, 1, 1, 1]), { norm: 'ortho' }).read(); // => [2, 0, 0, 0]
 */
export const dct: Trigonometric<1> = /* @__PURE__ */ define('dct', 'dct', 'forward', 1);
/** The inverse of `dct` of the same `type`. @function */
export const idct: Trigonometric<1> = /* @__PURE__ */ define('idct', 'dct', 'inverse', 1);
/** `dct` along any axes. @function */
export const dctn: Trigonometric<'all'> = /* @__PURE__ */ define('dctn', 'dct', 'forward', 'all');
/** The inverse of `dctn`. @function */
export const idctn: Trigonometric<'all'> = /* @__PURE__ */ define('idctn', 'dct', 'inverse', 'all');

/**
 * The discrete sine transform along one axis.
 *
 * @function
 * @example
 * await dst(gpu.vector(f32, [0, 1, 0]), { type: 1 }).read(); // => [2, 0, -2]
 */
export const dst: Trigonometric<1> = /* @__PURE__ */ define('dst', 'dst', 'forward', 1);
/** The inverse of `dst` of the same `type`. @function */
export const idst: Trigonometric<1> = /* @__PURE__ */ define('idst', 'dst', 'inverse', 1);
/** `dst` along any axes. @function */
export const dstn: Trigonometric<'all'> = /* @__PURE__ */ define('dstn', 'dst', 'forward', 'all');
/** The inverse of `dstn`. @function */
export const idstn: Trigonometric<'all'> = /* @__PURE__ */ define('idstn', 'dst', 'inverse', 'all');
