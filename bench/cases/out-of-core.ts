import {
  complex,
  type Context,
  createContext,
  f32,
  inclusiveScan,
  reduce,
  sort,
  streamedInclusiveScan,
  streamedReduce,
  streamedSort,
  type StreamReport,
  type U32,
  u32,
  type Vector,
} from 'impulse-gpu';
import { fftPlan, streamedFftPlan, type StreamedFftPlan } from 'impulse-gpu/fft';
import { type Case, type Check, checked, type Entry } from '../case.js';
import { closeTo, equals } from '../checks.js';
import { referenceDft } from '../dft.js';
import { alone } from '../ours.js';
import { randomFloats, randomWords } from '../random.js';

const TOLERANCE = 1e-5;
const IN_CORE = 'in core, with its transfers';
const UNIFORM = 0x40;

type Numbers = Float32Array | Uint32Array;

interface Problem {
  readonly kind: 'c2c' | 'r2c';
  readonly shape: number[];
}

/** The outer product of a random line for each axis, whose spectrum is that of their spectra. */
function separableSignal({ kind, shape }: Problem): { signal: Float32Array; spectrum: Float64Array } {
  const outerProduct = (a: ArrayLike<number>, b: ArrayLike<number>): Float64Array => {
    const result = new Float64Array((a.length * b.length) / 2);
    for (let i = 0, at = 0; i < a.length; i += 2) {
      for (let j = 0; j < b.length; j += 2) {
        result[at++] = a[i] * b[j] - a[i + 1] * b[j + 1];
        result[at++] = a[i] * b[j + 1] + a[i + 1] * b[j];
      }
    }
    return result;
  };
  const isReal = kind === 'r2c';
  const lines = shape.map((length, axis) =>
    new Float64Array(randomFloats(2 * (length + axis)).subarray(2 * axis)).map((v, i) =>
      isReal && i % 2 ? 0 : v,
    ),
  );
  const spectra = lines.map((line) => referenceDft(line, line.length / 2));
  if (isReal) spectra.push(spectra.pop()!.subarray(0, shape.at(-1)! + 2));
  const signal = new Float32Array(lines.reduce<Float64Array>(outerProduct, Float64Array.of(1, 0)));
  return {
    signal: isReal ? signal.filter((_, i) => i % 2 === 0) : signal,
    spectrum: spectra.reduce(outerProduct),
  };
}

/** Follows every buffer that is made on the device, staging buffers included, but not the context's own for parameters. */
function peakOf(device: GPUDevice): () => number {
  const create = device.createBuffer.bind(device);
  let [live, peak] = [0, 0];
  device.createBuffer = (descriptor) => {
    const buffer = create(descriptor);
    const size = descriptor.usage & UNIFORM ? 0 : descriptor.size;
    const destroy = buffer.destroy.bind(buffer);
    peak = Math.max(peak, (live += size));
    buffer.destroy = () => ((live -= size), destroy());
    return buffer;
  };
  return () => peak;
}

interface Outcome {
  readonly output: Numbers;
  readonly peakBytes: number;
  readonly report?: StreamReport;
}

/** A streamed job under an eighth of `input`, which must keep to that and cross at most `crossings` times each way. */
function underBudget(
  { kernels }: Context,
  input: Numbers,
  output: Numbers,
  crossings: number,
  check: Check<Numbers>,
  prepare: (gpu: Context, budget: number) => () => Promise<StreamReport | undefined>,
): Entry<Outcome> {
  const budget = input.byteLength / 8;
  const mostBytes = crossings * Math.max(input.byteLength, output.byteLength);
  return {
    name: 'streamed, in an eighth of the data',
    isOurs: true,
    async setUp() {
      const gpu = await createContext({ backend: 'webgpu', kernels });
      const [peakBytes, run] = [peakOf(gpu.device), prepare(gpu, budget)];
      let report: StreamReport | undefined;
      return {
        run: async () => void (report = await run()),
        read: () => ({ output, report, peakBytes: peakBytes() }),
        eraseOutput: () => output.fill(0),
        peakBytes,
        destroy: () => gpu.destroy(),
      };
    },
    check({ output, report, peakBytes }) {
      if (peakBytes > budget) return `${peakBytes} bytes on the device, with a budget of ${budget}`;
      if (report && Math.max(report.uploadedBytes, report.downloadedBytes) > mostBytes)
        return `${report.uploadedBytes} bytes up and ${report.downloadedBytes} down, of at most ${mostBytes}`;
      return check(output);
    },
  };
}

/** `prepare` allocates, and gives a function that uploads, computes and reads back. */
function inCore(
  gpu: Context,
  check: Check<Numbers>,
  prepare: (gpu: Context) => () => Promise<Numbers>,
): Entry<Numbers> {
  return checked(
    alone(gpu, IN_CORE, (own) => {
      const run = prepare(own);
      let output: Numbers;
      return { run: async () => void (output = await run()), read: () => output };
    }),
    check,
  );
}

const fftCase = (name: string, problem: Problem): Case => ({
  name: `out of core: ${name}`,
  target: { slowdownAtMost: 2 },
  lineup(gpu) {
    const { signal, spectrum } = separableSignal(problem);
    const output = new Float32Array(spectrum.length);
    const check = closeTo(spectrum, TOLERANCE);
    return {
      subject: underBudget(gpu, signal, output, 2, check, (own, budget) => {
        const plan = streamedFftPlan(own, { ...problem, budget });
        return () => plan.execute(signal, output);
      }),
      rivals: [
        inCore(gpu, check, (own) => {
          const x = own.vector(problem.kind === 'r2c' ? f32 : complex(f32), signal);
          const y = own.vector(complex(f32), output.length / 2);
          const plan = fftPlan(own, problem);
          return () => (x.write(signal), plan.execute(x as never, y), y.read());
        }),
      ],
    };
  },
});

const LENGTH = 2 ** 23;

function wordsCase(
  name: string,
  crossings: number,
  expected: (words: Uint32Array) => Uint32Array,
  streamed: (
    gpu: Context,
    words: Uint32Array,
    output: Uint32Array,
    budget: number,
  ) => Promise<StreamReport | undefined>,
  whole: (x: Vector<U32>) => Promise<Uint32Array>,
): Case {
  return {
    name: `out of core: ${name} 2^23 u32`,
    target: { slowdownAtMost: 2 },
    lineup(gpu) {
      const words = randomWords(LENGTH);
      const wanted = expected(words);
      const [output, check] = [new Uint32Array(wanted.length), equals(wanted)];
      return {
        subject: underBudget(
          gpu,
          words,
          output,
          crossings,
          check,
          (own, budget) => () => streamed(own, words, output, budget),
        ),
        rivals: [
          inCore(gpu, check, (own) => {
            const x = own.vector(u32, LENGTH);
            return () => (x.write(words), whole(x));
          }),
        ],
      };
    },
  };
}

function runningSums(words: Uint32Array): Uint32Array {
  let sum = 0;
  return words.map((word) => (sum = (sum + word) >>> 0));
}

const hybridCase: Case = {
  name: 'hybrid: c2c 2048 × 2048 with one worker',
  target: { slowdownAtMost: 1.1 },
  lineup(gpu) {
    const problem: Problem = { kind: 'c2c', shape: [2048, 2048] };
    const { signal, spectrum } = separableSignal(problem);
    // One plan serves all, so that there is one worker.
    let plan: StreamedFftPlan | undefined;
    const atShare = (hostShare?: number): Entry<Float32Array> => {
      const name = hostShare === undefined ? 'automatic share' : `host share ${hostShare}`;
      const [output, reports] = [new Float32Array(spectrum.length), [] as StreamReport[]];
      const describe = ({ hostShare, overlap }: StreamReport): string =>
        `${hostShare.toFixed(2)} with an overlap of ${overlap.toFixed(2)}`;
      const setUp = () => ({
        async run() {
          plan ??= streamedFftPlan(gpu, { ...problem, budget: signal.byteLength / 8, workers: 1 });
          reports.push(await plan.execute(signal, output, { hostShare }));
        },
        eraseOutput: () => output.fill(0),
        read: () => output,
        destroy() {
          // A job failed, which the table reports.
          if (reports.length < 2) return;
          const [early, last] = [reports[1], reports[reports.length - 1]].map(describe);
          console.log(`  ${name}: the worker took ${early} in the second job, and ${last} in the last`);
        },
      });
      return checked({ name, isOurs: true, setUp }, closeTo(spectrum, TOLERANCE));
    };
    return {
      subject: atShare(),
      rivals: [0, 0.25, 0.375, 0.5, 0.625, 0.75, 1].map((share) => atShare(share)),
    };
  },
};

export const cases: Case[] = [
  fftCase('c2c 2^24', { kind: 'c2c', shape: [2 ** 24] }),
  fftCase('c2c 2^22', { kind: 'c2c', shape: [2 ** 22] }),
  fftCase('c2c 2048 × 2048', { kind: 'c2c', shape: [2048, 2048] }),
  fftCase('r2c 128 × 256 × 256', { kind: 'r2c', shape: [128, 256, 256] }),
  wordsCase(
    'reduce',
    1,
    (words) => runningSums(words).slice(-1),
    async (gpu, words, output, budget) => void (output[0] = await streamedReduce(gpu, words, { budget })),
    async (x) => Uint32Array.of(await reduce(x)),
  ),
  wordsCase(
    'scan',
    1,
    runningSums,
    (gpu, words, output, budget) => streamedInclusiveScan(gpu, words, output, { budget }),
    (x) => (inclusiveScan(x, x), x.read()),
  ),
  // Besides the keys' two crossings, a sample of them goes up, and each slab has its splitters.
  wordsCase(
    'sort',
    2.03,
    (words) => words.toSorted(),
    (gpu, words, output, budget) => streamedSort(gpu, words, output, { budget }),
    (x) => (sort(x), x.read()),
  ),
  hybridCase,
];
