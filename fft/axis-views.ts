/** Ranges that rework an array along one axis, for solvers to put around a child problem. */
import { Computed } from '../iterators/computed.js';
import type { Range } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { code, fn } from '../src/wgsl/code.js';
import type { Part, Source } from '../src/wgsl/source.js';
import type { Problem } from './problem.js';

/** The index in the base of position `k`, on the same line as the view's element `i`. */
type Locate = (k: Part) => Source;

export interface AxisView {
  readonly name: string;
  readonly type: ElementType;
  /** The axis's length in the view and in the base. */
  readonly length: number;
  readonly baseLength: number;
}

function coordinates({ inner }: Problem, { length, baseLength }: AxisView): [Source, Locate] {
  if (inner === 1) {
    return [
      code`let k = i % ${length}u;
      let line = i / ${length}u * ${baseLength}u;`,
      (k) => code`line + ${k}`,
    ];
  }
  return [
    code`let k = i / ${inner}u % ${length}u;
      let line = i / ${length * inner}u * ${baseLength * inner}u + i % ${inner}u;`,
    (k) => code`line + (${k}) * ${inner}u`,
  ];
}

const extentOf = ({ outer, inner }: Problem, { length }: AxisView): { length: number } => ({
  length: outer * length * inner,
});

/** `body` returns the element at position `k`, given a way to load the base's positions on the same line. */
export function readAlong(
  problem: Problem,
  base: Range,
  view: AxisView,
  body: (load: Locate) => Part,
): Range {
  const [statements, locate] = coordinates(problem, view);
  const load = fn(view.name)`(i: u32) -> ${view.type} {
    ${statements}
    ${body((k) => code`${base.load}(${locate(k)})`)}
  }`;
  return new Computed(view.name, view.type, extentOf(problem, view), { load: code`${load}(i)` });
}

/** `body` disposes of `value` at position `k`, given a way to store the base's positions on the same line. */
export function writeAlong(
  problem: Problem,
  base: Range,
  view: AxisView,
  body: (store: (k: Part, value: Part) => Source) => Part,
): Range {
  const [statements, locate] = coordinates(problem, view);
  const store = [statements, body((k, value) => code`${base.store}(${locate(k)}, ${value});`)];
  return new Computed(view.name, view.type, extentOf(problem, view), { store });
}
