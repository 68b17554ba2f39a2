/** Pseudo-random ranges. Element `i` depends only on the seed, the stream and `i`, never on who computes it. */
import { checkInteger, checkOptions } from '../src/core/arguments.js';
import { ImpulseError, show } from '../src/core/errors.js';
import { makeQuad, QUAD, quadOf, Range } from '../src/ranges/range.js';
import { type Operand, toOperand } from '../src/ranges/scalar.js';
import { checkType, type ElementType } from '../src/types/element-type.js';
import type { I8, I16, U8, U16 } from '../src/types/packed-integers.js';
import { type F32, f32, type I32, type U32 } from '../src/types/scalars.js';
import { wideProduct } from '../src/types/wide/two-words.js';
import { code, fn, list } from '../src/codegen/code.js';
import { uint } from '../src/codegen/parameter.js';
import type { Part, Source } from '../src/codegen/source.js';
import { affine } from './affine.js';
import { normalPair } from './box-muller.js';
import { mappedToBits } from './mapped.js';
import { philoxWords } from './philox.js';
import { type Seed, type SeedOptions, seedWords } from './seed.js';

/** Taken by `randomUniform` and `randomNormal`. */
export interface RandomOptions extends SeedOptions {
  /** Chooses among independent sequences for one seed, such as one for each frame. The default is 0. */
  stream?: Seed;
}

/** The interval `[lower, upper)` that `randomUniform` draws from. */
export interface UniformOptions extends RandomOptions {
  /** The default is 0 for `f32`, and an integer type's lowest value. */
  lower?: number;
  /** It is never drawn. The default is 1 for `f32`, and one more than an integer type's highest value. */
  upper?: number;
}

/** The distribution that `randomNormal` draws from. */
export interface NormalOptions extends RandomOptions {
  /** The default is 0. */
  mean?: Operand<F32>;
  /** The standard deviation. The default is 1. */
  deviation?: Operand<F32>;
}

/** Elements made four at a time by `draw`, an `fn(quad: u32) -> vec4<T>`. */
class Drawn extends Range {
  constructor(
    call: string,
    type: ElementType,
    length: number,
    private readonly draw: Source,
  ) {
    super(type, true, false, { length: checkInteger(call, 'length', length) });
  }

  parts(): readonly Part[] {
    return ['random', this.type, this.draw];
  }

  bits(): Range {
    return mappedToBits(this);
  }

  protected loader(): Part {
    return fn('load_random')`(i: u32) -> ${this.type} { return ${this.draw}(i / 4u)[i % 4u]; }`;
  }

  protected storer(): Part {
    return undefined;
  }

  protected override quadLoader(): Part {
    return fn('load_random_quad')`(quad: u32) -> ${quadOf(this.type)} {
      let values = ${this.draw}(quad);
      return ${makeQuad(this.type, (k) => `values[${k}]`)};
    }`;
  }
}

/** `fn(quad: u32, attempt: u32) -> vec4u` */
function wordSource(call: string, { seed, stream }: RandomOptions): Source {
  return fn('random_words')`(quad: u32, attempt: u32) -> vec4u {
    let counter = vec4u(quad, attempt, ${seedWords(call, 'stream', stream)});
    return ${philoxWords()}(counter, ${seedWords(call, 'seed', seed)});
  }`;
}

const UNIFORM = 'randomUniform';

/**
 * Numbers drawn evenly from `[lower, upper)`. Integers have no bias, and an `f32` has 24 random bits.
 *
 * @example
 * copy(randomUniform(u32, rolls.length, { lower: 1, upper: 7, seed: 42 }), rolls);
 */
export function randomUniform<T extends F32 | U32 | I32 | U16 | I16 | U8 | I8>(
  type: T,
  length: number,
  options: UniformOptions = {},
): Range<T, true, false> {
  checkOptions(UNIFORM, options, ['lower', 'upper', 'seed', 'stream']);
  const words = wordSource(UNIFORM, options);
  const draw =
    checkType(UNIFORM, 'the type', type) === f32
      ? drawFloats(words, options)
      : drawIntegers(type, words, options);
  return new Drawn(UNIFORM, type, length, draw) as never;
}

function drawFloats(words: Source, { lower = 0, upper = 1 }: UniformOptions): Source {
  const [low, high] = [lower, upper].map((bound) => (typeof bound === 'number' ? Math.fround(bound) : NaN));
  if (!(low > -Infinity && low < high && high < Infinity)) {
    const problem = `lower is ${show(lower)} and upper is ${show(upper)}; pass bounds that are finite and differ as f32, the lower one first.`;
    throw new ImpulseError('invalid-argument', UNIFORM, problem);
  }
  // A power of two keeps the width and its fractions in range, and rounds nothing.
  const unit = Math.fround(high - low) === Infinity ? 2 : high - low < 2 ** -100 ? 2 ** -64 : 1;
  return fn('draw_uniform')`(quad: u32) -> vec4f {
    let fractions = vec4f(${words}(quad, 0u) >> vec4u(8u)) * ${2 ** -24};
    let drawn = ${f32(low / unit)} + ${f32((high - low) / unit)} * fractions;
    // Rounding could reach the upper bound.
    return min(drawn, vec4f(${f32(floatBelow(high) / unit)})) * ${f32(unit)};
  }`;
}

function floatBelow(value: number): number {
  const float = Float32Array.of(value === 0 ? -0 : value);
  new Int32Array(float.buffer)[0] += value > 0 ? -1 : 1;
  return float[0];
}

/** Scales a random word to the span, and draws again for the few words that would bias the result (Lemire, 2019). */
function drawIntegers(type: ElementType, words: Source, options: UniformOptions): Source {
  const { order } = type.traits;
  if (!order || order.isNaN || typeof order.lowest !== 'number') {
    const problem = `the type is ${type.name}; pass f32 or an integer type of up to 32 bits, and convert with map.`;
    throw new ImpulseError('type-mismatch', UNIFORM, problem);
  }
  const end = Number(order.highest) + 1;
  const lower = checkInteger(UNIFORM, 'lower', options.lower ?? order.lowest, order.lowest, end - 1);
  const span = checkInteger(UNIFORM, 'upper', options.upper ?? end, lower + 1, end) - lower;
  const scale = fn('scale_word')`(word: u32, span: u32) -> u32 {
    // A span of 2^32 has wrapped to 0.
    return select(${wideProduct()}(word, span).y, word, span == 0u);
  }`;
  return fn('draw_uniform')`(quad: u32) -> vec4<${type}> {
    let span = ${uint('span', span % 2 ** 32)};
    var words = vec4u();
    var pending = vec4(true);
    for (var attempt = 0u; any(pending); attempt++) {
      words = select(words, ${words}(quad, attempt), pending);
      pending = words * span < vec4u(${uint('surplus', 2 ** 32 % span)});
    }
    let offsets = vec4u(${scale}(words.x, span), ${scale}(words.y, span), ${scale}(words.z, span), ${scale}(words.w, span));
    return bitcast<vec4<${type}>>(offsets + ${uint('lower', lower)});
  }`;
}

/**
 * Normally distributed numbers, out to 6.7 standard deviations.
 *
 * @example
 * transform(zip(signal, randomNormal(f32, signal.length, { deviation: 0.1, seed: 42 })), signal, plus);
 */
export function randomNormal(
  type: F32,
  length: number,
  options: NormalOptions = {},
): Range<F32, true, false> {
  const call = 'randomNormal';
  checkOptions(call, options, ['mean', 'deviation', 'seed', 'stream']);
  if (checkType(call, 'the type', type) !== f32)
    throw new ImpulseError(
      'type-mismatch',
      call,
      `the type is ${type.name}; pass f32, and convert with map.`,
    );
  const mean = toOperand(call, 'mean', f32, options.mean ?? 0);
  const deviation = toOperand(call, 'deviation', f32, options.deviation ?? 1);
  const pair = normalPair();
  const draw = fn('draw_normal')`(quad: u32) -> vec4f {
    let words = ${wordSource(call, options)}(quad, 0u);
    let standard = vec4f(${pair}(words.x, words.y), ${pair}(words.z, words.w));
    let mean = ${mean};
    let deviation = ${deviation};
    return vec4f(${list(QUAD.map((k) => code`${affine(f32)}(mean, deviation, standard[${k}])`))});
  }`;
  return new Drawn(call, f32, length, draw) as never;
}
