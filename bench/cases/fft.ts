import { complex, type Context, type ContextOptions, f32 } from 'impulse-gpu';
import { fftPlan, tuneFft } from 'impulse-gpu/fft';
import { type Case, type Check, checked, type Contender, type Suite } from '../case.js';
import { closeTo, equals } from '../checks.js';
import { referenceSpectrum } from '../dft.js';
import { drawShapes, nameOf, type TimedShape, USUAL_SHAPES } from '../fft-shapes.js';
import { alone } from '../ours.js';
import { vec4Copy } from '../peers/copy.js';
import { fftJsFft } from '../peers/fft-js.js';
import { jaxFft } from '../peers/jax.js';
import { lumaFft } from '../peers/luma.js';
import { nativeFft, type Transformed } from '../peers/native.js';
import { pffftFft } from '../peers/pffft.js';
import { randomFloats } from '../random.js';

const TOLERANCE = 1e-5;
/** The GPU peers take their twiddles from the shader's `sin` and `cos`, which may be off by 2^-11 in each pass. */
const SHADER_TWIDDLE_TOLERANCE = 1e-2;

const UNTUNED = 'ours, untuned';
const TUNED = 'ours, tuned';
const COOPERATIVE = 'ours, cooperative';

const TUNING_MS = 20_000;

const AGAINST_VKFFT: Suite = { name: 'FFT against VkFFT', meanSpeedupAtLeast: 1.5 };

/** Lines of up to this many points fit in the workgroup memory of most devices, and should need no work area. */
const ONE_TILE = 4096;

interface Workload {
  problem: TimedShape;
  signal: Float32Array<ArrayBuffer>;
  expected: Float64Array;
}

function workload(problem: TimedShape): Workload {
  const points = problem.shape.reduce((product, length) => product * length, problem.batch);
  const signal = randomFloats(problem.kind === 'r2c' ? points : 2 * points);
  return { problem, signal, expected: referenceSpectrum(signal, problem) };
}

/** The output must be right and the input as it was. */
function outOfPlace({ signal, expected }: Workload, tolerance: number): Check<Transformed> {
  const [checkInput, checkOutput] = [equals(signal), closeTo(expected, tolerance)];
  return ({ input, output }) => checkOutput(output) ?? checkInput(input)?.replace(/^/, "the input's ");
}

function ourFft(
  shared: Context,
  name: string,
  { problem, signal, expected }: Workload,
  options?: ContextOptions,
): Contender<Transformed> {
  const { repeats, ...planOptions } = problem;
  const setUp = async (gpu: Context) => {
    if (name === TUNED) await tuneFft(gpu, planOptions, { timeLimitMs: TUNING_MS });
    const input = gpu.vector(problem.kind === 'r2c' ? f32 : complex(f32), signal);
    const output = gpu.vector(complex(f32), expected.length / 2);
    const createPlan = () => fftPlan(gpu, planOptions);
    let plan: ReturnType<typeof createPlan> | undefined;
    return {
      run() {
        plan ??= createPlan();
        for (let k = 0; k < repeats; k++) plan.execute(input, output);
      },
      eraseOutput: () => output.write(new Float32Array(expected.length)),
      read: async () => ({ input: await input.read(), output: await output.read() }),
    };
  };
  return alone(shared, name, setUp, options);
}

function againstNative(problem: TimedShape): Case {
  const fitsOneTile = problem.repeats === 1 && problem.shape.every((length) => length <= ONE_TILE);
  return {
    name: `fft ${nameOf(problem)}`,
    suite: AGAINST_VKFFT,
    rival: 'VkFFT',
    target: { speedupAtLeast: 1, memoryAtMost: fitsOneTile ? 1.01 : undefined },
    otherTargets: [
      { subject: COOPERATIVE, rival: 'VkFFT', target: { speedupAtLeast: 0.95 }, meanSpeedupAtLeast: 1.25 },
    ],
    lineup(gpu) {
      const work = workload(problem);
      const check = outOfPlace(work, TOLERANCE);
      const native = (library: 'VkFFT' | 'FFTW') =>
        nativeFft(library, work.signal, problem, work.expected.length);
      return {
        subject: checked(ourFft(gpu, UNTUNED, work), check),
        rivals: [checked(native('VkFFT'), outOfPlace(work, SHADER_TWIDDLE_TOLERANCE))],
        references: [
          checked(ourFft(gpu, COOPERATIVE, work, { kernels: 'cooperative' }), check),
          checked(native('FFTW'), check),
          vec4Copy(gpu.device, work.signal.slice(0, work.signal.length & ~3)),
        ],
      };
    },
  };
}

const tunedAgainstUntuned = (problem: TimedShape): Case => ({
  name: `tuned fft ${nameOf(problem)}`,
  // The medians of one plan timed twice differ by about this much.
  target: { slowdownAtMost: 1.1 },
  lineup(gpu) {
    const work = workload(problem);
    const [subject, untuned] = [TUNED, UNTUNED].map((name) =>
      checked(ourFft(gpu, name, work), outOfPlace(work, TOLERANCE)),
    );
    return { subject, rivals: [untuned] };
  },
});

const againstNpm: Case = {
  name: 'fft against npm, 1024 of 1024 points',
  target: { speedupAtLeast: 8 },
  lineup(gpu) {
    const length = 1024;
    const work = workload({ kind: 'c2c', shape: [length], batch: 1024, repeats: 1 });
    const { signal, expected } = work;
    const check = closeTo(expected, TOLERANCE);
    const looseCheck = closeTo(expected, SHADER_TWIDDLE_TOLERANCE);
    return {
      subject: checked(ourFft(gpu, UNTUNED, work), outOfPlace(work, TOLERANCE)),
      rivals: [checked(lumaFft(signal, length), looseCheck), checked(jaxFft(signal, length), looseCheck)],
      references: [checked(fftJsFft(signal, length), check), checked(pffftFft(signal, length), check)],
    };
  },
};

export const cases: Case[] = [
  ...USUAL_SHAPES.map(againstNative),
  // Tuning takes `TUNING_MS` for each shape.
  ...USUAL_SHAPES.filter((_, k) => k % 4 === 0).map(tunedAgainstUntuned),
  againstNpm,
];

export const drawCases = (seed: number): Case[] => drawShapes(seed).map(againstNative);
