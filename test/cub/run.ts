import fc from 'fast-check';
import type { Context, ElementType } from 'impulse-gpu';
import { test } from 'vitest';
import { anyLength, holds } from '../support/data.js';
import { LAYOUTS } from '../thrust/layouts.js';
import { SAMPLES } from '../thrust/samples.js';
import { Trial } from '../thrust/trial.js';
import { CASES } from './cases.js';

/** What every WebGPU device offers. Compatibility mode has 128 invocations, and any other 256. */
export const leastLimits = (invocations: number) => ({
  maxStorageBuffersPerShaderStage: 8,
  maxComputeWorkgroupStorageSize: 16384,
  maxComputeInvocationsPerWorkgroup: invocations,
});

/** A case, an element type, a layout by name, and whether to pass functors in place of the defaults. */
export type Row = [name: string, type: ElementType, layout: string, custom: boolean];

/** Tests each row at these lengths, and at some random ones. */
export function testRows(gpu: Context, rows: Row[], lengths: number[], randomRuns: number): void {
  for (const [name, type, layout, custom] of rows) {
    const setting = {
      sample: SAMPLES.find((sample) => sample.type === type)!,
      layout: LAYOUTS.find((each) => each.name === layout)!,
      custom,
    };
    const attempt = ([n, seed]: number[]) => gpu.scope(() => CASES[name](new Trial(gpu, setting, n, seed)));
    test(`${name}: ${type.name} in ${layout}${custom ? ', with functors' : ''}`, async () => {
      for (const n of lengths) await attempt([n, n]);
      await holds(fc.tuple(anyLength, fc.nat()), attempt, randomRuns);
    });
  }
}
