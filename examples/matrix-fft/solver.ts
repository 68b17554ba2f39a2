/**
 * A solver that plugs in the radix-16 matrix form of Hu, Lu and Li (2022). If row m of A holds the spectrum of
 * x[16n + m], then the whole spectrum is the matrix product F·(T⊙A), where F is the 16-point DFT and T the twiddles.
 */
import {
  complex,
  type Context,
  f32,
  functor,
  type Kernel,
  kernel,
  multiplies,
  type Mutable,
  permute,
  counting,
  map,
  type Readable,
  u32,
  wgsl,
  type Writable,
  writer,
} from 'impulse-gpu';
import type { FftSolver } from 'impulse-gpu/fft';

const c32 = complex(f32);

export function matrixSolver(gpu: Context): FftSolver {
  return (problem, solve) => {
    const { kind, outer, length, inner, precision } = problem;
    if (kind !== 'c2c' || precision !== 'f32' || inner !== 1 || length % 256 !== 0) return undefined;
    const columns = length / 16;
    const rows = solve({ ...problem, outer: 16 * outer, length: columns });
    const roots = gpu.vector(
      c32,
      Array.from({ length }, (_, k) => rootOfUnity(k / length)),
    );
    const sampleOf = functor({ i: u32 }, u32)`
      let row = i / ${u32(columns)};
      return row / 16 * ${u32(length)} + i % ${u32(columns)} * 16 + row % 16;`;
    return {
      name: `radix-16 matrix form, length ${length}`,
      work: [outer * length],
      run(input, output, [spectra]) {
        rows.run(permute(input, map(counting(u32, input.length), sampleOf)), spectra);
        multiplyTiles(spectra, roots, output, columns).dispatch((outer * columns) / 16);
      },
    };
  };
}

/** π is rounded, so `Math.sin` alone would miss the zero at half a turn. */
const sineOf = (turns: number): number => (Number.isInteger(2 * turns) ? 0 : Math.sin(2 * Math.PI * turns));

const rootOfUnity = (turns: number): { re: number; im: number } => ({
  re: sineOf(turns + 0.25),
  im: -sineOf(turns),
});

/** A workgroup takes a tile of 16 × 16, and each of its 128 invocations two entries. */
function multiplyTiles(spectra: Mutable, roots: Readable, output: Writable, columns: number): Kernel {
  const tile = wgsl`var<workgroup> tile: array<array<vec2f, 16>, 16>;`;
  const times = multiplies.of(c32);
  return kernel({ workgroupSize: 128 })`
    let columns = ${u32(columns)};
    let k = group * 16 % columns + lane % 16;
    let first = group * 16 / columns * 16 * columns + k;
    for (var m = lane / 16; m < 16; m += 8) {
      ${tile}[m][lane % 16] = ${times}(${spectra}(first + m * columns), ${roots}(m * k));
    }
    workgroupBarrier();
    for (var j = lane / 16; j < 16; j += 8) {
      var sum = vec2f();
      for (var m = 0u; m < 16; m++) { sum += ${times}(${roots}(j * m % 16 * columns), ${tile}[m][lane % 16]); }
      ${writer(output)}(first + j * columns, sum);
    }`;
}
