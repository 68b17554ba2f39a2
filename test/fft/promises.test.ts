/** What the manual promises of arguments, messages, failures and long work. */
import fc from 'fast-check';
import { complex, copy, f32, f64, functor, reversed, slice, strided, u32, zip } from 'impulse-gpu';
import {
  convolutionPlan,
  dct,
  dctn,
  fft,
  fft2,
  type FftChild,
  fftconvolve,
  fftn,
  fftPlan,
  type FftSolver,
  idst,
  irfftn,
  rfft,
  rfftn,
  sparseFft,
} from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import {
  expectRejection,
  expectThrow,
  optionsFor,
  PLACES,
  SHAPES,
  suiteContext,
  testContext,
} from '../support/contexts.js';
import { randomFloats } from '../support/data.js';
import { coordinatesOf, indexOf, sizeOf } from '../support/dft-nd.js';
import { relativeError } from '../support/dft.js';

const c32 = complex(f32);
const host = await suiteContext({ backend: 'host' });

test.each(PLACES)('a cosine or sine transform takes complex views on %s', async (place) => {
  const gpu = await testContext(optionsFor(place));
  const [re, im] = [gpu.vector(f32, [1, 2, 3, 4]), gpu.vector(f32, [5, -1, 0, 2])];
  const z = gpu.vector(c32, [4, 2, 3, 0, 2, -1, 1, 5]);
  const [real, imaginary] = [await dct(re).read(), await dct(im).read()];
  const expected = [...real].flatMap((value, k) => [value, imaginary[k]]);
  expect(relativeError(await dct(reversed(z)).read(), expected)).toBeLessThan(1e-6);
  dct(zip(re, im), { out: zip(re, im) });
  expect(relativeError([...(await re.read()), ...(await im.read())], [...real, ...imaginary])).toBeLessThan(
    1e-6,
  );
});

test('a complex view gives what its copy gives, under every option', async () => {
  const view = strided(host.vector(complex(f64), randomFloats(24)), 2);
  const stored = host.vector(complex(f64), 6);
  void copy(view, stored);
  const [all, one] = [
    { shape: [2, 3], s: [3, 2], norm: 'ortho' },
    { shape: [3, 2], axis: 0, type: 4 },
  ] as const;
  expect(await dctn(view, all).read()).toEqual(await dctn(stored, all).read());
  expect(await idst(view, one).read()).toEqual(await idst(stored, one).read());
});

test('mode "same" broadcasts x along the axes that are not convolved', async () => {
  const [x, kernel] = [host.vector(f32, [1, 2, 3, 4]), host.vector(f32, [0, 1, 0, 1, 1, 1])];
  const result = fftconvolve(x, kernel, { shape: [1, 4], kernelShape: [2, 3], axes: [1], mode: 'same' });
  expect(relativeError(await result.read(), [1, 2, 3, 4, 3, 6, 9, 7])).toBeLessThan(1e-6);
});

test('fftconvolve is the direct sum, in any mode and along any axes [slow]', async () => {
  const size = fc.constantFrom(1, 1, 2, 3, 4, 5);
  const anyAxis = fc.record({ n: size, m: size, convolved: fc.boolean() });
  const property = fc.asyncProperty(
    fc.array(anyAxis, { minLength: 1, maxLength: 3 }),
    fc.constantFrom('full', 'same', 'valid'),
    async (all, mode) => {
      const shape = all.map(({ n }) => n);
      const kernelShape = all.map(({ n, m, convolved }) => (convolved || n === 1 || m === 1 ? m : n));
      const axes = [...all.keys()].filter((axis) => all[axis].convolved);
      const gaps = axes.map((axis) =>
        Math.min(shape[axis], kernelShape[axis]) > 1 ? shape[axis] - kernelShape[axis] : 0,
      );
      fc.pre(axes.length > 0 && (mode !== 'valid' || Math.min(...gaps) * Math.max(...gaps) >= 0));
      const sizes = shape.map((n, axis) => {
        const m = kernelShape[axis];
        return axes.includes(axis)
          ? { full: n + m - 1, same: n, valid: Math.abs(n - m) + 1 }[mode]
          : Math.max(n, m);
      });
      const [x, kernel] = [randomFloats(sizeOf(shape)), randomFloats(sizeOf(kernelShape), 2)];
      const expected = new Float64Array(sizeOf(sizes));
      x.forEach((value, i) =>
        kernel.forEach((weight, j) => {
          const [from, tap] = [coordinatesOf(i, shape), coordinatesOf(j, kernelShape)];
          const to = sizes.map((length, axis) => {
            const [n, m] = [shape[axis], kernelShape[axis]];
            if (axes.includes(axis)) return from[axis] + tap[axis] - Math.floor((n + m - 1 - length) / 2);
            return n === m && from[axis] !== tap[axis] ? -1 : Math.max(from[axis], tap[axis]);
          });
          if (to.every((k, axis) => k >= 0 && k < sizes[axis]))
            expected[indexOf(to, sizes)] += value * weight;
        }),
      );
      const result = await fftconvolve(host.vector(f32, x), host.vector(f32, kernel), {
        shape,
        kernelShape,
        axes,
        mode,
      }).read();
      expect(result.length).toBe(expected.length);
      expect(Math.max(...result.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(1e-5);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('a message names only what was passed', () => {
  const [x, z] = [host.vector(f32, 4), host.vector(c32, 4)];
  const convolution = convolutionPlan(host, { kind: 'real', shape: [4] });
  test.each<[() => unknown, string, RegExp]>([
    [() => fft2(x), 'invalid-argument', /needs 2 axes, but x is one line.*shape/],
    [() => fft2(x, { shape: [4] }), 'invalid-argument', /needs 2 axes, but shape is \[4\]/],
    [() => fftn(x, { s: [2, 2] }), 'invalid-argument', /s has lengths for 2 axes/],
    [() => rfftn(x, { s: [] }), 'invalid-argument', /s is empty/],
    [() => irfftn(slice(z, 0, 0)), 'invalid-argument', /x has a size of 0 along axis 0/],
    [() => rfft(z as never), 'type-mismatch', /: x holds/],
    [() => fft(x, { out: slice(z, 1) }), 'length-mismatch', /: out has 3/],
    [
      () => dct(z, { out: host.vector(c32, 3) }),
      'length-mismatch',
      /: out has 3 elements but the transform needs 4/,
    ],
    [() => fft(z, { out: reversed(z) }), 'overlap', /: out overlaps x/],
    [
      () => fftconvolve(x, x, { shape: [2, 2] }),
      'length-mismatch',
      /and kernel \[4\]; pass a shape and a kernelShape/,
    ],
    [() => convolution.kernelSpectrum(x, { out: z }), 'length-mismatch', /: out has 4/],
    [() => sparseFft(slice(x, 0, 0), { k: 1 }), 'invalid-argument', /x is empty/],
  ])('%s', (action, code, message) => {
    expectThrow(action, code, message);
  });
});

describe('a failure does not outlive its cause', () => {
  test('a solver that threw is asked again', async () => {
    let isBroken = true;
    const solver: FftSolver = ({ precision }) => {
      if (precision === 'f64' && isBroken) throw new Error('not yet');
      return undefined;
    };
    const plan = fftPlan(host, { kind: 'c2c', shape: [2], solvers: [solver] });
    const z = host.vector(complex(f64), [3, 0, 1, 0]);
    for (let attempt = 0; attempt < 2; attempt++) expect(() => plan.execute(z, z)).toThrow('not yet');
    isBroken = false;
    plan.execute(z, z);
    expect([...(await z.read())]).toEqual([4, 0, 2, 0]);
  });

  test('a child cannot be run after its parent’s run threw', () => {
    let child!: FftChild;
    const solver: FftSolver = (problem, solve) => {
      if (problem.length === 1) return undefined;
      child = solve({ ...problem, length: 1 });
      return { name: 'broken', run: () => expect.fail('broken') };
    };
    const z = host.vector(c32, 2);
    expect(() => fftPlan(host, { kind: 'c2c', shape: [2], solvers: [solver] }).execute(z, z)).toThrow(
      'broken',
    );
    expectThrow(() => child.run(z, z), 'invalid-argument', /from outside/);
  });

  test.each(
    PLACES.flatMap(
      (place) =>
        [
          [place, 0],
          [place, 4],
        ] as const,
    ),
  )('a work area on %s, from element %i on, serves the next plan', async (place, start) => {
    const gpu = await testContext(optionsFor(place));
    const options = { kind: 'r2c', shape: [2, 2] } as const;
    const [good, bad] = [
      fftPlan(gpu, options),
      fftPlan(gpu, { ...options, load: functor({ v: f32 }, f32)`unknown` }),
    ];
    expect(good.workBytes).toBeGreaterThan(0);
    const workArea = slice(gpu.vector(u32, start + good.workBytes / 4), start);
    const [x, lost, out] = [gpu.vector(f32, [1, 2, 3, 4]), gpu.vector(c32, 4), gpu.vector(c32, 4)];
    bad.execute(x, reversed(lost), { workArea });
    good.execute(x, reversed(out), { workArea });
    await expectRejection(lost.read(), 'shader');
    expect(Array.from(await out.read(), (value) => value + 0)).toEqual([0, 0, -4, 0, -2, 0, 10, 0]);
  });
});

describe.each(SHAPES)('long work in the %s shape is split for the watchdog', (kernels) => {
  /** The device is destroyed before anything is submitted, so the work never runs. */
  async function dispatchesOf(prepare: (gpu: typeof host) => () => unknown): Promise<number> {
    const gpu = await testContext({ kernels, onError: () => undefined });
    const action = prepare(gpu);
    action();
    const { dispatches } = gpu.stats;
    gpu.device.destroy();
    return dispatches;
  }

  test('emulated stages of a large radix [slow]', async () => {
    const batch = 4096;
    const dispatches = await dispatchesOf((gpu) => {
      const z = gpu.vector(complex(f64), 961 * batch);
      return () => fftPlan(gpu, { kind: 'c2c', shape: [961], batch }).execute(z, z);
    });
    const instructions = 2 * 961 * batch * 30 * 1600;
    expect(instructions / dispatches).toBeLessThan(1e10);
  });
});
