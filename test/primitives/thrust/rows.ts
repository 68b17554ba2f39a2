/** Runs tables of cases, Thrust's and CUB's alike. A row is one case in one setting. */
import fc from 'fast-check';
import type { Context } from 'impulse-gpu';
import { test } from 'vitest';
import { anyLength, holds } from '../../support/data.js';
import { type Case, type Setting, Trial } from './trial.js';

export interface Row extends Setting {
  readonly name: string;
  readonly run: Case;
}

/** Tests each row at these lengths, and at some random ones. */
export function testRows(gpu: Context, rows: readonly Row[], lengths: number[], randomRuns: number): void {
  for (const row of rows) {
    const { name, run, sample, layout, custom } = row;
    const attempt = ([n, seed]: number[]) => gpu.scope(() => run(new Trial(gpu, row, n, seed)));
    test(`${name}: ${sample.type.name} in ${layout.name}${custom ? ', with every option' : ''}`, async () => {
      for (const n of lengths) await attempt([n, n]);
      await holds(fc.tuple(anyLength, fc.nat()), attempt, randomRuns);
    });
  }
}
