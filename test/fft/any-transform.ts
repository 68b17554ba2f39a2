/** Random plans of every kind, length, rank, layout, placement and precision, against the reference. */
import fc from 'fast-check';
import { bf16, complex, type Context, f16, f32, f64 } from 'impulse-gpu';
import { type FftKind, fftPlan } from 'impulse-gpu/fft';
import { expect } from 'vitest';
import { expectSame, iota, randomWords } from '../support/data.js';
import { asComplex, relativeError } from '../support/dft.js';
import {
  coordinatesOf,
  halved,
  indexOf,
  realParts,
  referenceTransform,
  resized,
  sizeOf,
} from '../support/dft-nd.js';

const TYPES = { f32, f16, bf16, f64 };
const TOLERANCES = { f32: 1e-6, f16: 1e-3, bf16: 8e-3, f64: 1e-12 };
type Precision = keyof typeof TYPES;

const layout = fc.option(
  fc.record({ stride: fc.integer({ min: 1, max: 2 }), spare: fc.nat(2), gap: fc.nat(3), offset: fc.nat(3) }),
  { freq: 2, nil: undefined },
);

export const anyTransform = (precisions: Precision[]) =>
  fc.record({
    kind: fc.oneof(
      fc.constantFrom<FftKind>('c2c', 'r2c', 'c2r'),
      fc.constantFrom<FftKind>('c2c', 'dct1', 'dct2', 'dct3', 'dct4', 'dst1', 'dst2', 'dst3', 'dst4'),
    ),
    sizes: fc.array(
      fc.oneof(fc.integer({ min: 2, max: 12 }), fc.constantFrom(1, 2, 3, 4, 5, 17, 36, 37, 47)),
      { minLength: 1, maxLength: 3 },
    ),
    axisSeed: fc.nat(1000),
    batch: fc.integer({ min: 1, max: 3 }),
    layouts: fc.tuple(layout, layout),
    precisions: fc.tuple(fc.constantFrom(...precisions), fc.constantFrom(...precisions)),
    placement: fc.constantFrom('apart', 'in place', 'corners', 'work area'),
  });

type Drawn = ReturnType<typeof anyTransform> extends fc.Arbitrary<infer T> ? T : never;

export async function checkTransform(
  gpu: Context,
  { kind, sizes, axisSeed, batch, layouts, precisions, placement }: Drawn,
): Promise<void> {
  const shape = sizes.map((n) => (kind === 'dct1' ? Math.max(n, 2) : n));
  const dice = randomWords(8, axisSeed);
  const axes = [...iota(shape.length)]
    .sort((a, b) => dice[a] - dice[b])
    .slice(0, shape.length - (dice[3] % 3 === 0 && shape.length > 1 ? 1 : 0));
  const isHalved = kind === 'r2c' || kind === 'c2r';
  const inPlace = placement === 'in place' && !isHalved;
  const wholes = [kind === 'c2r' ? halved(shape, axes) : shape, kind === 'r2c' ? halved(shape, axes) : shape];

  const [input, output] = [0, inPlace ? 0 : 1].map((side) => {
    const corner = wholes[side].map((n, axis) =>
      placement === 'corners' && axes.includes(axis) ? n - (dice[4 + side] % Math.ceil(n / 2)) : n,
    );
    const { stride = 1, spare = 0, gap = 0, offset = 0 } = layouts[side] ?? {};
    const embed = corner.map((n) => n + spare);
    const distance = stride * sizeOf(embed) + gap;
    const lanes = (side === 0 ? kind.startsWith('c') : kind.endsWith('c')) ? 2 : 1;
    const places = [...iota(batch * sizeOf(corner))].flatMap((i) => {
      const place =
        offset +
        Math.floor(i / sizeOf(corner)) * distance +
        stride * indexOf(coordinatesOf(i, corner), embed);
      return lanes === 2 ? [2 * place, 2 * place + 1] : [place];
    });
    // Sixteenths are exact in every precision.
    const data = Float64Array.from(
      randomWords(lanes * (offset + batch * distance), axisSeed + side, 65),
      (v) => (v - 32) / 16,
    );
    const scalar = TYPES[precisions[side]];
    return {
      corner,
      lanes,
      places,
      data,
      type: lanes === 2 ? complex(scalar) : scalar,
      layout: layouts[side] && { stride, embed, distance, offset },
    };
  });

  await gpu.scope(async () => {
    const isWide = precisions.slice(0, inPlace ? 1 : 2).includes('f64');
    const plan = fftPlan(gpu, {
      kind,
      shape,
      axes,
      batch,
      norm: 'none',
      inputShape: input.corner,
      outputShape: output.corner,
      input: input.layout,
      output: output.layout,
      precision: isWide ? 'f64' : 'f32',
    });
    const x = gpu.vector(input.type, input.data);
    const y = inPlace ? x : gpu.vector(output.type, output.data);
    plan.execute(x, y, {
      workArea: placement === 'work area' ? gpu.vector(f32, plan.workBytes / 4) : undefined,
    });

    const given = input.places.map((place) => input.data[place]);
    const padded = resized(
      input.lanes === 2 ? given : asComplex(given),
      [batch, ...input.corner],
      [batch, ...wholes[0]],
    );
    const whole = referenceTransform(
      kind,
      padded,
      [batch, ...shape],
      axes.map((axis) => axis + 1),
    );
    const expected = resized(whole, [batch, ...wholes[1]], [batch, ...output.corner]);
    const result = await y.read();
    const error = relativeError(
      output.places.map((place) => result[place]),
      output.lanes === 2 ? expected : realParts(expected),
    );
    expect(error).toBeLessThan(TOLERANCES[precisions[inPlace ? 0 : 1]]);
    for (const place of output.places) result[place] = output.data[place];
    expectSame(result, output.data, 'the gaps');
    if (!inPlace) expectSame(await x.read(), input.data, 'the input');
  });
}
