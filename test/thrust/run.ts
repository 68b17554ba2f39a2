/** Runs the table of cases: a selection of settings for `npm test`, or all of them for a sweep. */
import fc from 'fast-check';
import type { Context, ContextOptions } from 'impulse-gpu';
import { describe, test } from 'vitest';
import { describeKernels, testContext, TINY_LIMITS } from '../support/contexts.js';
import { anyLength, EDGE_LENGTHS, holds } from '../support/data.js';
import { LAYOUTS } from './layouts.js';
import { SAMPLES } from './samples.js';
import { type Case, type Setting, Trial } from './trial.js';

/** What every WebGPU device offers. */
export const DEFAULT_LIMITS = {
  maxStorageBuffersPerShaderStage: 8,
  maxComputeWorkgroupStorageSize: 16384,
  maxComputeInvocationsPerWorkgroup: 256,
};

const COMPATIBILITY_LIMITS = { ...DEFAULT_LIMITS, maxComputeInvocationsPerWorkgroup: 128 };

const titleOf = (name: string, { sample, layout, custom }: Setting) =>
  `${name}: ${sample.type.name} in ${layout.name}${custom ? ', with every option' : ''}`;

async function check(gpu: Context, run: Case, setting: Setting, lengths: number[], randomRuns: number) {
  const once = (n: number, seed: number) => gpu.scope(() => run(new Trial(gpu, setting, n, seed)));
  for (const n of lengths) await once(n, n);
  await holds(fc.tuple(anyLength, fc.nat()), ([n, seed]) => once(n, seed), randomRuns);
}

/** Each shape, with lengths around its tiles. */
const QUICK: [string, ContextOptions, number[]][] = [
  ['serial', { kernels: 'serial', limits: DEFAULT_LIMITS }, [0, 1, 260, 261, 2063, 2064, 2065]],
  [
    'cooperative, tiny limits',
    { kernels: 'cooperative', limits: { ...DEFAULT_LIMITS, ...TINY_LIMITS } },
    [0, 1, 56, 57, 127, 128, 129],
  ],
];

/**
 * Every case in both shapes. Compiling is what takes the time, so types and layouts take turns among the cases, and
 * the two shapes share out the defaults and the options. With `alike`, cases that share kernels get one setting.
 */
export function describeQuickly(family: string, cases: Record<string, Case>, { alike = false } = {}): void {
  QUICK.forEach(([shape, options, lengths], s) => {
    const suite = (gpu: Context) => {
      Object.entries(cases).forEach(([name, run], c) => {
        const turn = alike ? 1 : c;
        const setting = {
          sample: SAMPLES[(turn + 2 * s) % SAMPLES.length],
          layout: LAYOUTS[(turn + s) % LAYOUTS.length],
          custom: (Math.floor(turn / LAYOUTS.length) + s) % 2 === 1,
        };
        test(titleOf(name, setting), () => check(gpu, run, setting, lengths, 6));
      });
    };
    describeKernels(family, suite, [[shape, options]]);
  });
}

/** Every case with every type and layout, at every edge length and under both sets of limits. */
export function describeFully(cases: Record<string, Case>, kernels: ContextOptions['kernels']): void {
  Object.entries({ default: DEFAULT_LIMITS, compatibility: COMPATIBILITY_LIMITS }).forEach(
    ([mode, limits], m) => {
      const settings = SAMPLES.flatMap((sample, s) =>
        LAYOUTS.map((layout, l) => ({ sample, layout, custom: (m + s + l) % 2 === 1 })),
      );
      describe(`${kernels}, ${mode} limits`, () => {
        for (const [name, run] of Object.entries(cases)) {
          for (const setting of settings) {
            test(titleOf(name, setting), async () =>
              check(await testContext({ kernels, limits }), run, setting, EDGE_LENGTHS, 15),
            );
          }
        }
      });
    },
  );
}
