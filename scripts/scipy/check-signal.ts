// Checks the signal functions against SciPy, on the seeded random calls of signal_cases.py.
// Usage: check-signal.ts [--seed=1] [--count=N] [--on=host,serial,cooperative] [--page-bytes=N] [function...]

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import {
  complex,
  type Context,
  createContext,
  f32,
  f64,
  type Readable,
  reversed,
  strided,
  type Vector,
  zip,
} from 'impulse-gpu';
import * as library from 'impulse-gpu/fft';

interface Packed {
  shape: number[];
  complex: boolean;
  numbers: number[];
}

interface Case {
  name: string;
  inputs: Packed[];
  args: unknown[];
  options: Record<string, unknown>;
  result: Packed;
  /** The magnitudes of the bins, if the result is their angles. */
  magnitudes: Packed | null;
}

type Real = typeof f32 | typeof f64;

const TOLERANCE = { f32: 3e-6, f64: 1e-11 };

/** How many calls run in each place by default. Compiling takes nearly all the time, and the host does it fastest. */
const COUNTS: Record<string, number> = { host: 150, serial: 30, cooperative: 30 };

function drawCases(seed: number, count: number, names: string[]): Case[] {
  const args = [join(import.meta.dirname, 'signal_cases.py'), String(seed), String(count), ...names];
  const lines = execFileSync('/usr/bin/python3', args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Case);
}

/** The numbers in a vector or, by turns, in a view. */
function rangeOf(
  gpu: Context,
  real: Real,
  { complex: isComplex, numbers }: Omit<Packed, 'shape'>,
  turn: number,
): Readable {
  const vector = (values: number[]): Vector<Real> => gpu.vector(real, values);
  if (turn % 3 !== 2) return isComplex ? gpu.vector(complex(real), numbers) : vector(numbers);
  if (!isComplex) return reversed(vector(numbers.toReversed()));
  return zip(strided(vector(numbers), 2), vector(numbers.filter((_, i) => i % 2 === 1)));
}

/** The relative L2 error. An angle counts as the arc by which it moves its bin, since a bin near zero has any angle. */
function errorOf(actual: ArrayLike<number>, { result, magnitudes }: Case): number {
  if (actual.length !== result.numbers.length) return Infinity;
  let [error, energy] = [0, 0];
  result.numbers.forEach((expected, i) => {
    const gap = actual[i] - expected;
    const radius = magnitudes?.numbers[i];
    error += (radius === undefined ? gap : 2 * radius * Math.sin(gap / 2)) ** 2;
    energy += (radius === undefined ? expected : radius * Math.max(Math.abs(expected), 1)) ** 2;
  });
  return Math.sqrt(error / (energy || 1));
}

async function run(gpu: Context, real: Real, call: Case, turn: number): Promise<ArrayLike<number>> {
  const { name, inputs, args, result } = call;
  const options = { ...call.options };
  if (inputs[0]?.shape.length > 1) options.shape = inputs[0].shape;
  if (Array.isArray(options.window) && typeof options.window[0] === 'number' && turn % 2 === 0)
    options.window = rangeOf(gpu, real, { complex: false, numbers: options.window as number[] }, turn);
  const ranges = inputs.map((input) => rangeOf(gpu, real, input, turn));
  const actual = (library[name as 'fft'] as (...args: unknown[]) => Vector<Real> | Float64Array)(
    ...ranges,
    ...args,
    options,
  );
  if (actual instanceof Float64Array) return actual;
  const expectedType = result.complex ? complex(real) : real;
  if (actual.type !== expectedType) throw new Error(`the result holds ${actual.type.name}`);
  if (String(actual.shape) !== String(result.shape))
    throw new Error(`the result's shape is ${String(actual.shape)}`);
  return actual.read();
}

function describe({ name, inputs, args, options }: Case): string {
  const shapes = inputs.map(
    ({ shape, complex: isComplex }) => `${isComplex ? 'complex' : 'real'} ${shape.join('×')}`,
  );
  const shorten = (_: string, value: unknown): unknown =>
    Array.isArray(value) && value.length > 4 ? 'weights' : value;
  return `${name}(${[...shapes, ...[...args, options].map((arg) => JSON.stringify(arg, shorten))].join(', ')})`;
}

/** Returns the number of failures. */
async function check(place: string, cases: Case[], pageBytes?: number): Promise<number> {
  const limits = pageBytes ? { maxBufferSize: pageBytes, maxStorageBuffersPerShaderStage: 8 } : undefined;
  const gpu = await createContext(
    place === 'host'
      ? { backend: 'host', limits }
      : { backend: 'webgpu', kernels: place as 'serial', limits },
  );
  const worst = { f32: 0, f64: 0 };
  let failures = 0;
  for (const [index, call] of cases.entries()) {
    // A driver takes seconds to compile emulated f64, so a device gets fewer such calls.
    const precision = index % (place === 'host' ? 4 : 16) === 3 || call.name === 'getWindow' ? 'f64' : 'f32';
    const turn = Math.floor(index / 7);
    const outcome = await run(gpu, { f32, f64 }[precision], call, turn).then(
      (actual) => errorOf(actual, call),
      String,
    );
    if (typeof outcome === 'number' && outcome <= TOLERANCE[precision]) {
      worst[precision] = Math.max(worst[precision], outcome);
    } else {
      failures++;
      console.log(`  FAILED call ${index} in ${precision}, ${describe(call)}: ${outcome}`);
    }
  }
  const errors = `the worst errors are ${worst.f32.toExponential(1)} in f32 and ${worst.f64.toExponential(1)} in f64`;
  console.log(`${place}: ${cases.length - failures} of ${cases.length} calls agree with SciPy; ${errors}`);
  gpu.destroy();
  return failures;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string' },
    on: { type: 'string', default: Object.keys(COUNTS).join() },
    'page-bytes': { type: 'string' },
  },
});
for (const [k, place] of values.on.split(',').entries()) {
  const cases = drawCases(Number(values.seed) + k, Number(values.count ?? COUNTS[place]), positionals);
  if ((await check(place, cases, Number(values['page-bytes'] ?? 0))) > 0) process.exitCode = 1;
}
