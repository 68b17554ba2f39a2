import * as impulse from 'impulse-gpu';
import { f32, functor, i32, reduce, u32, wgsl } from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, suiteContext } from '../../support/contexts.js';
import { untyped } from './chains.js';

const gpu = await suiteContext({ backend: 'webgpu' });
const [x, y] = [gpu.vector(u32, [0, 1, 2]), gpu.vector(u32, 3)];

function repeat<T>(times: number, first: T, next: (last: T) => T): T {
  let last = first;
  for (let k = 0; k < times; k++) last = next(last);
  return last;
}

describe('nesting', () => {
  const increment = functor({ v: u32 }, u32)`v + 1u`;
  const [one, count] = [gpu.vector(u32, [1]), reduce(x)];
  const VIEWS: Record<string, (range: impulse.Range) => impulse.Range> = {
    map: (range) => untyped.map(range, increment),
    mapOutput: (range) => untyped.mapOutput(range, increment),
    mapInputOutput: (range) => untyped.mapInputOutput(range, increment, increment),
    slice: (range) => impulse.slice(range, 0),
    take: (range) => impulse.take(range, count),
    drop: (range) => impulse.drop(range, count),
    strided: (range) => impulse.strided(range, 1),
    reversed: impulse.reversed,
    permute: (range) => impulse.permute(range, x),
    asStrided: (range) => impulse.asStrided(range, { shape: [3], strides: [1] }),
    zip: impulse.zip,
    'map of a zip': (range) => untyped.map(impulse.zip(range, x), impulse.plus),
    'captured range': (range) => impulse.map(x, functor({ i: u32 }, u32)`${range as impulse.Readable}(i)`),
  };
  const calling = (f: impulse.Functor<[impulse.U32], impulse.U32>) => functor({ v: u32 }, u32)`${f}(v) + 1u`;

  test.each(Object.keys(VIEWS))('of %s has a limit', (name) => {
    expectThrow(
      () => repeat<impulse.Range>(100_000, x, VIEWS[name]),
      'limit-exceeded',
      /nested more than \d+/,
    );
  });

  test('of functors and fragments has a limit', () => {
    const fragment = repeat(10_000, wgsl`1u`, (inner) => wgsl`${inner}`);
    for (const f of [repeat(10_000, increment, calling), functor({ v: u32 }, u32)`${fragment}`]) {
      expectThrow(() => impulse.map(x, f), 'limit-exceeded');
      expectThrow(() => impulse.transform(x, y, f), 'limit-exceeded');
    }
    const compare = repeat(10_000, impulse.less.of(u32), untyped.notFn);
    expectThrow(() => untyped.sort(y, { compare }), 'limit-exceeded');
  });

  test.each([
    ['map', 1197, 3 + 3 * 1197],
    ['map of a zip', 598, 3 * 599],
    ['take', 1200, 3],
    ['captured range', 300, 3],
  ])('of %s works up to it [slow]', async (name, depth, expected) => {
    expect(await reduce(repeat<impulse.Range>(depth, x, VIEWS[name]) as impulse.Readable)).toBe(expected);
  });

  test('of functors and zips works up to it [slow]', async () => {
    expect(await reduce(impulse.map(one, repeat(398, increment, calling)))).toBe(400);
    const zipped = repeat<impulse.Range>(100, x, impulse.zip) as impulse.Readable;
    expect([await reduce(zipped)].flat(101)).toEqual([3]);
  });
});

describe('messages', () => {
  const stencil = gpu.vector(i32, 3);

  test('show a functor of the types that the call needs', () => {
    const predicate = /functor\(\{ v: i32 \}, bool\)/;
    expectThrow(() => impulse.scatterIf(x, x, stencil, y), 'invalid-argument', /stencil holds i32/);
    expectThrow(() => impulse.gatherIf(x, stencil, x, y), 'invalid-argument', predicate);
    expectThrow(() => untyped.copyIf(x, y, undefined, { stencil }), 'invalid-argument', predicate);
    expectThrow(() => untyped.replaceIf(stencil, 0, 1), 'invalid-argument', predicate);
    expectThrow(() => untyped.sort(y, { compare: Math.min }), 'invalid-argument', /a: u32, b: u32 \}, bool/);
    expectThrow(() => untyped.reduce(y, { op: Math.min }), 'invalid-argument', /a: u32, b: u32 \}, u32/);
  });

  test.each(['streamedReduce', 'streamedInclusiveScan', 'streamedSort'])(
    'of %s ask for a typed array',
    async (name) => {
      for (const args of [[gpu, [1, 2]], [[1, 2]], [gpu, f32, [1, 2]]])
        await expectRejection(untyped[name](...args), 'invalid-argument', /typed array/);
    },
  );
});
