import { map } from '../../iterators/map.js';
import { randomUniform } from '../../iterators/random.js';
import { zip } from '../../iterators/zip.js';
import { copy } from '../../primitives/algorithms/copy.js';
import { reduce } from '../../primitives/algorithms/reduce.js';
import { fill } from '../../primitives/algorithms/transform.js';
import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import { functor } from '../../src/functors/functor.js';
import { Search, type TuneOptions, type TuningReport, type Workload } from '../../src/tuning/search.js';
import { complex } from '../../src/types/complex.js';
import { type F32, f32 } from '../../src/types/scalars.js';
import { vec2 } from '../../src/types/vectors.js';
import type { Vector } from '../../src/api/vector.js';
import { PLAN_OPTIONS } from './plan.js';
import { type FftPlanOptions, Transform } from './transform.js';
import { questionsOf } from './questions.js';

const CALL = 'tuneFft';

/** Two right results differ, relatively and in the L2 norm, by no more than this. */
const TOLERANCE = 2e-6;

/**
 * Times other ways to run the transform that `fftPlan` would make of the same options, and has the context use the
 * fastest in plans that are made from then on. It runs on data of its own, without the callbacks and layouts.
 *
 * @example
 * const options = { kind: 'c2c', shape: [1024], batch: 1024 } as const;
 * await tuneFft(gpu, options, { timeLimitMs: 5000 });
 * const plan = fftPlan(gpu, options);
 */
export async function tuneFft(
  gpu: Context,
  planOptions: FftPlanOptions,
  options: TuneOptions = {},
): Promise<TuningReport> {
  const runtime = runtimeOf(CALL, 'the first argument', gpu);
  const search = new Search(CALL, runtime, options);
  checkOptions(CALL, planOptions, PLAN_OPTIONS);
  const { kind, precision } = new Transform(CALL, runtime, planOptions);
  const bare = { ...planOptions, input: undefined, output: undefined, load: undefined, store: undefined };
  const transform = (): Transform => new Transform(CALL, runtime, bare);
  const lengths = transform();
  // Only f32 is tuned.
  if ((precision ?? 'f32') !== 'f32' || lengths.output.length === 0) return search.answer([]);

  const [from, to] = [kind.startsWith('c') ? complex(f32) : f32, kind.endsWith('c') ? complex(f32) : f32];
  const made: Vector<F32>[] = [];
  const workload: Workload = {
    size: Math.max(lengths.input.length, lengths.output.length),
    prepare() {
      const planned = transform();
      return () => {
        planned.execute(CALL, gpu, made[0].as(from), made[1].as(to), {});
      };
    },
    async learn(run) {
      const [inputs, outputs] = [lengths.input.length * from.bytes, lengths.output.length * to.bytes];
      for (const bytes of [inputs, outputs, outputs])
        made.push(search.own(gpu.vector(f32, bytes / f32.bytes)));
      const [input, output, expected] = made;
      void copy(randomUniform(f32, input.length, { lower: -1, upper: 1 }), input);
      run();
      void copy(output, expected);
      await reduce(expected);
    },
    async verify(run) {
      const [, output, expected] = made;
      fill(output, 0);
      run();
      const squares = functor({ a: f32, b: f32 }, vec2(f32))`vec2f((a - b) * (a - b), b * b)`;
      const [error, energy] = await reduce(map(zip(output, expected), squares));
      return error <= TOLERANCE ** 2 * energy;
    },
  };
  return search.answer(questionsOf(runtime, () => transform().solution('f32', false), workload));
}
