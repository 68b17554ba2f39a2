import { complex, createContext, f32, f64, hostVector } from 'impulse-gpu';
import { fft, fftPlan, rfft } from 'impulse-gpu/fft';
import { type Case, checked, type Contender, type Suite } from '../case.js';
import { closeTo } from '../checks.js';
import { referenceSpectrum } from '../dft.js';
import { onHost, repeated } from '../host-contenders.js';
import { fftJsFft } from '../peers/fft-js.js';
import { pffftFft } from '../peers/pffft.js';
import { randomFloats } from '../random.js';

type Kind = 'c2c' | 'r2c';

/** Points in each batch. */
const POINTS = 2 ** 20;
const SINGLE_CALLS = 2000;

const BATCHES: Suite = { name: 'host fft f32 batches', meanSpeedupAtLeast: 1 };

function problem(
  kind: Kind,
  length: number,
  batch: number,
): { signal: Float32Array; spectrum: Float64Array } {
  const signal = randomFloats((kind === 'c2c' ? 2 : 1) * batch * length);
  return { signal, spectrum: referenceSpectrum(signal, { kind, shape: [length], batch }) };
}

function batched(
  type: typeof f32 | typeof f64,
  kind: Kind,
  length: number,
  signal: Float32Array,
): Contender<ArrayLike<number>> {
  return onHost(() => {
    const data = type === f64 ? new Float64Array(signal) : signal;
    const shape = [POINTS / length, length];
    const out = hostVector(complex(type), shape[0] * (kind === 'c2c' ? length : length / 2 + 1));
    const transformer = (): (() => unknown) => {
      if (kind === 'r2c') {
        const samples = hostVector(type, data);
        return () => rfft(samples, { shape, out });
      }
      const points = hostVector(complex(type), data);
      return () => fft(points, { shape, out });
    };
    const transform = transformer();
    return { run: () => void transform(), eraseOutput: () => out.data.fill(0), read: () => out.data };
  });
}

const inSinglePrecision = (kind: Kind, length: number): Case => ({
  name: `host fft f32 ${kind} ${length}, batch ${POINTS / length}`,
  target: { slowdownAtMost: 1 },
  suite: BATCHES,
  lineup() {
    const { signal, spectrum } = problem(kind, length, POINTS / length);
    const check = closeTo(spectrum, 1e-5);
    return {
      subject: checked(batched(f32, kind, length, signal), check),
      rivals: [checked(pffftFft(signal, length, kind), check)],
      references: length === 1024 ? [checked(fftJsFft(signal, length, kind), check)] : [],
    };
  },
});

const inDoublePrecision = (kind: Kind, length: number): Case => ({
  name: `host fft f64 ${kind} ${length}, batch ${POINTS / length}`,
  target: { slowdownAtMost: 0.7 },
  lineup() {
    const { signal, spectrum } = problem(kind, length, POINTS / length);
    const check = closeTo(spectrum, 1e-13);
    return {
      subject: checked(batched(f64, kind, length, signal), check),
      rivals: [checked(fftJsFft(signal, length, kind), check)],
    };
  },
});

const single = (length: number): Case => ({
  name: `host fft single r2c ${length}, ${SINGLE_CALLS} calls of execute`,
  target: { slowdownAtMost: 0.7 },
  lineup() {
    const { signal, spectrum } = problem('r2c', length, 1);
    const check = closeTo(spectrum, 1e-5);
    const subject = onHost(async () => {
      const cpu = await createContext({ backend: 'host' });
      const plan = fftPlan(cpu, { kind: 'r2c', shape: [length] });
      const [input, out] = [cpu.vector(f32, signal), cpu.vector(complex(f32), length / 2 + 1)];
      return {
        run: () => plan.execute(input, out),
        eraseOutput: () => out.data.fill(0),
        read: () => out.data,
        destroy: () => cpu.destroy(),
      };
    });
    return {
      subject: checked(repeated(SINGLE_CALLS, subject), check),
      rivals: [checked(repeated(SINGLE_CALLS, fftJsFft(signal, length, 'r2c')), check)],
    };
  },
});

export const cases: Case[] = [
  ...(['c2c', 'r2c'] as const).flatMap((kind) => [
    ...[64, 256, 1024, 4096, 16384, 65536].map((length) => inSinglePrecision(kind, length)),
    ...[1024, 2048].map((length) => inDoublePrecision(kind, length)),
  ]),
  ...[1024, 2048].map(single),
];
