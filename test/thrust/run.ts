/** Runs the table of cases: a selection of settings for `npm test`, or all of them for a sweep. */
import fc from 'fast-check';
import type { Context } from 'impulse-gpu';
import { describe, test } from 'vitest';
import {
  describeKernels,
  optionsFor,
  type Place,
  PLACES,
  testContext,
  TINY_LIMITS,
} from '../support/contexts.js';
import { anyLength, EDGE_LENGTHS, holds } from '../support/data.js';
import { ALL_CASES } from './cases/all.js';
import { SETS } from './cases/merging.js';
import { LAYOUTS } from './layouts.js';
import { SAMPLES } from './samples.js';
import { type Case, type Setting, Trial } from './trial.js';

/** What every WebGPU device offers. */
const DEFAULT_LIMITS = {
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

/** For each shape, limits that make its tiles short, and lengths around those tiles. */
const QUICK = {
  serial: { limits: DEFAULT_LIMITS, lengths: [0, 1, 261, 2063, 2064, 2065] },
  host: { limits: DEFAULT_LIMITS, lengths: [0, 1, 261, 2065, 20_011] },
  cooperative: { limits: { ...DEFAULT_LIMITS, ...TINY_LIMITS }, lengths: [0, 1, 57, 127, 128, 129] },
};

/**
 * Every case once. Compiling is what takes the time, so types and layouts take turns among the cases, and the two
 * shapes share out the defaults and the options. The set operations share their kernels, and so one setting.
 */
export function describeQuickly(place: Place): void {
  const { limits, lengths } = QUICK[place];
  const s = PLACES.indexOf(place);
  const suite = (gpu: Context) => {
    Object.entries(ALL_CASES).forEach(([name, run], c) => {
      const turn = name in SETS ? 1 : c;
      const setting = {
        sample: SAMPLES[(turn + 2 * s) % SAMPLES.length],
        layout: LAYOUTS[(turn + s) % LAYOUTS.length],
        custom: (Math.floor(turn / LAYOUTS.length) + s) % 2 === 1,
      };
      test(titleOf(name, setting), () => check(gpu, run, setting, lengths, 4));
    });
  };
  describeKernels('Thrust’s algorithms', suite, [
    [place === 'host' ? 'host [slow]' : place, { ...optionsFor(place), limits }],
  ]);
}

/** Every case with every type and layout, at every edge length and under both sets of limits. */
export function describeFully(place: Place): void {
  Object.entries({ default: DEFAULT_LIMITS, compatibility: COMPATIBILITY_LIMITS }).forEach(
    ([mode, limits], m) => {
      const settings = SAMPLES.flatMap((sample, s) =>
        LAYOUTS.map((layout, l) => ({ sample, layout, custom: (m + s + l) % 2 === 1 })),
      );
      describe(`${place}, ${mode} limits`, () => {
        for (const [name, run] of Object.entries(ALL_CASES)) {
          for (const setting of settings) {
            test(titleOf(name, setting), async () =>
              check(await testContext({ ...optionsFor(place), limits }), run, setting, EDGE_LENGTHS, 15),
            );
          }
        }
      });
    },
  );
}
