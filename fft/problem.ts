import type { Call } from '../src/call.js';
import type { Range } from '../src/ranges/range.js';
import type { DeviceProfile } from '../src/runtime/runtime.js';
import type { Axis } from './kernels/pass.js';

/**
 * Unscaled transforms along the middle axis of a row-major array of `outer` × `length` × `inner`. `'c2c'` and `'r2c'`
 * go forward and `'c2r'` backward. `length` is the real side's, and the complex side has `length / 2 + 1`.
 * Layouts, scaling, direction and callbacks are no part of it: they are in the ranges that a solution is run on.
 */
export interface Problem extends Axis {
  readonly kind: 'c2c' | 'r2c' | 'c2r';
  readonly outer: number;
}

/** One kernel of a solution. */
export interface Step {
  readonly description: string;
  /** Read and written, counting the input and the output as f32. */
  readonly bytesMoved: number;
}

/** A node of a plan tree. */
export interface Solution {
  readonly name: string;
  /** Its own kernels, scratch and tables, without its children's. */
  readonly steps?: readonly Step[];
  readonly workBytes?: number;
  readonly tableBytes?: number;
  readonly children?: readonly Solution[];
  /** It may load an input more than once, and stores each output exactly once. */
  run(call: Call, input: Range, output: Range): void;
}

export interface Planner extends DeviceProfile {
  solve(problem: Problem): Solution | undefined;
}

/** Returns nothing to decline. */
export type Solver = (problem: Problem, planner: Planner) => Solution | undefined;

export const binCount = (length: number): number => Math.floor(length / 2) + 1;

/** A solution and all its descendants. */
export const nodesOf = (solution: Solution): Solution[] => [
  solution,
  ...(solution.children ?? []).flatMap(nodesOf),
];
