import {
  asStrided,
  complex,
  copy,
  f32,
  field,
  map,
  negate,
  type Readable,
  reversed,
  slice,
  strided,
  struct,
  u8,
  vec3,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { SHAPES, testContext } from '../support/contexts.js';

test.each(SHAPES)('the index arithmetic of views has no idle operation (%s)', async (kernels) => {
  const gpu = await testContext({ kernels });
  const x = gpu.vector(f32, 64);
  const particles = gpu.vector(struct({ position: vec3(f32), mass: f32 }), 64);
  const views: Readable[] = [
    map(slice(x, 4), negate),
    zip(reversed(x), gpu.vector(u8, 64)),
    strided(particles, 2),
    field(particles, 'position'),
    field(gpu.vector(struct({ only: f32 }), 64), 'only'),
    field(gpu.vector(complex(f32), 64), 're'),
    asStrided(x, { shape: [8, 8], strides: [1, 8] }),
  ];
  for (const view of views) {
    const shaders = gpu.inspect(() => copy(view, gpu.vector(view.type, view.length)));
    expect(shaders).toHaveLength(1);
    expect(shaders[0]).not.toMatch(/[*/] 1u\b|\+ 0u\b|\b1u \*/);
  }
});
