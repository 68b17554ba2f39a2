import { randomUniform } from '../../iterators/random.js';
import { checkInteger } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import { ImpulseError } from '../../src/core/errors.js';
import { identity } from '../../src/functors/arithmetic.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { knobsOf, type TunedKernel } from '../../src/runtime/knobs.js';
import {
  type Question,
  Search,
  type TuneOptions,
  type TuningReport,
  type Workload,
} from '../../src/tuning/search.js';
import { checkType, type ElementType } from '../../src/types/element-type.js';
import { u16, u8 } from '../../src/types/packed-integers.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { vec2, vec4 } from '../../src/types/vectors.js';
import type { Vector } from '../../src/api/vector.js';
import { copy } from './copy.js';
import { equal } from './equal.js';
import { reduce } from './reduce.js';
import { inclusiveScan } from './scan.js';
import { sort } from './sort.js';
import { fill, transform } from './transform.js';

/** Options of `tuneAlgorithms`. */
export interface TuneAlgorithmsOptions extends TuneOptions {
  /** The tuning serves every type of this one's size, which must be 1, 2, 4, 8 or 16 bytes. The default is 4. */
  type?: ElementType;
  /** How many elements to measure with. The default is 2^22. */
  length?: number;
}

const CALL = 'tuneAlgorithms';

/**
 * Measures the sizes that the element-wise, reduce, scan and radix sort kernels work in, and has the context use the
 * fastest from then on.
 *
 * @example
 * const { improvements } = await tuneAlgorithms(gpu, { timeLimitMs: 5000 });
 */
export async function tuneAlgorithms(
  gpu: Context,
  options: TuneAlgorithmsOptions = {},
): Promise<TuningReport> {
  const runtime = runtimeOf(CALL, 'the first argument', gpu);
  const search = new Search(CALL, runtime, options, ['type', 'length']);
  const type = integersLike(options.type ?? u32);
  const words = ceilDiv(checkInteger(CALL, 'length', options.length ?? 2 ** 22, 1) * type.bytes, 4);

  const made: Vector<U32>[] = [];
  const workloadOf = (kernel: TunedKernel): Workload => {
    let sum: Scalar | undefined;
    let expectedSum: string;
    const readSum = async (): Promise<string> => JSON.stringify([await sum]);
    return {
      size: words,
      prepare: () => () => {
        sum = exercise(kernel, type, made[0], made[1]);
      },
      async learn(run) {
        while (made.length < 3) made.push(search.own(gpu.vector(u32, words)));
        const [input, output, expected] = made;
        void copy(randomUniform(u32, words), input);
        fill(output, 0);
        run();
        void copy(output, expected);
        [expectedSum] = await Promise.all([readSum(), equal(output, expected)]);
      },
      async verify(run) {
        const [, output, expected] = made;
        fill(output, 0);
        run();
        const [actualSum, isSame] = await Promise.all([readSum(), equal(output, expected)]);
        return isSame && actualSum === expectedSum;
      },
    };
  };
  const questions = (['for-each', 'fold', 'radix'] as const).flatMap((kernel) => {
    const workload = workloadOf(kernel);
    return knobsOf(runtime, kernel, type).map(({ key, candidates }): Question => ({
      key,
      workload,
      present: () => ({ value: runtime.tuned?.get(key) }),
      rounds: [() => candidates],
    }));
  });
  return search.answer(questions);
}

function exercise(
  kernel: TunedKernel,
  type: U32,
  input: Vector<U32>,
  output: Vector<U32>,
): Scalar | undefined {
  if (kernel === 'fold') {
    inclusiveScan(input.as(type), output.as(type));
    return reduce(input.as(type));
  }
  if (kernel === 'for-each') transform(input.as(type), output.as(type), identity);
  else {
    void copy(input, output);
    sort(output);
  }
  return undefined;
}

/** Integers stand in for the type, so that every candidate must give exactly the same result. */
function integersLike(type: ElementType): U32 {
  checkType(CALL, 'type', type);
  const like = [u8, u16, u32, vec2(u32), vec4(u32)].find(({ bytes }) => bytes === type.bytes);
  if (like) return like as U32;
  const problem = `type is ${type.name}, of ${type.bytes} bytes; only types of 1, 2, 4, 8 and 16 bytes can be tuned.`;
  throw new ImpulseError('unsupported', CALL, problem);
}
