/**
 * Ranges that rework an array along one axis, for solvers to put around a child problem. Their code has no early
 * return: a kernel holds dozens of copies of it, and some drivers take very long over that many exits.
 */
import { Computed, reaching } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';

export interface Lines {
  readonly outer: number;
  readonly inner: number;
}

interface AxisView {
  readonly name: string;
  /** The default is the base's. */
  readonly type?: ElementType;
  /** The axis's length in the view and, if it differs, in the base. */
  readonly length: number;
  readonly baseLength?: number;
  /** Where position `k` leads in the base, so that a long line need not be bound whole. The default is anywhere. */
  readonly maps?: readonly AxisMap[];
}

/** Position `step * k + offset`. A step of more than 1 includes the positions up to the next. */
export type AxisMap = readonly [step: number, offset: number];

export const IDENTITY: AxisMap = [1, 0];

/** Position `k` and its mirror image `period - k`, either of which may be taken modulo `period`. */
export const mirrored = (period: number): AxisMap[] => [IDENTITY, [-1, period], [0, 0]];

/** Where elements `first` up to `end` of a view lead in its base. */
function reachAlong({ inner }: Lines, base: Range, view: AxisView, first: number, end: number): Reach[] {
  const { length, baseLength = length, maps } = view;
  const [block, baseBlock] = [length * inner, baseLength * inner];
  const [top, bottom] = [Math.floor(first / block), Math.floor((end - 1) / block)];
  if (!maps) return [[base, top * baseBlock, (bottom + 1) * baseBlock]];
  const within = (line: number, from: number, to: number): Reach[] =>
    maps.map(([step, offset]) => {
      const ends = [Math.floor(from / inner), Math.floor((to - 1) / inner)].map((k) => step * k + offset);
      const [low, high] =
        step === 1
          ? [from + offset * inner, to + offset * inner]
          : [Math.min(...ends) * inner, (Math.max(...ends) + Math.max(step, 1)) * inner];
      return [base, line * baseBlock + Math.max(low, 0), line * baseBlock + Math.min(high, baseBlock)];
    });
  if (top === bottom) return within(top, first - top * block, end - top * block);
  return [
    ...within(top, first - top * block, block),
    [base, (top + 1) * baseBlock, bottom * baseBlock],
    ...within(bottom, 0, end - bottom * block),
  ];
}

/** A table, for a view of this `length` to index by its position `k`. */
export function byPosition({ inner }: Lines, length: number, table: Range): Source {
  return reaching(table, (first, end) => {
    const [low, high] = [first, end - 1].map((i) => Math.floor(i / inner));
    const isOneLine = Math.floor(low / length) === Math.floor(high / length);
    return isOneLine ? [[table, low % length, (high % length) + 1]] : [];
  });
}

/** Statements that find `k`, the position along the axis of element `i`, and a way to index the base on its line. */
export function coordinates(
  { inner }: Lines,
  { length, baseLength = length }: Omit<AxisView, 'name'>,
): [Source, (k: Part) => Source] {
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

/** `body` returns the element at position `k`, given a way to load the base's positions on the same line. */
export function readAlong(
  lines: Lines,
  base: Range,
  view: AxisView,
  body: (at: (k: Part) => Source) => Part,
): Range {
  const { name, type = base.type, length } = view;
  const [statements, locate] = coordinates(lines, view);
  const load = fn(name)`(i: u32) -> ${type} {
    ${statements}
    ${body((k) => code`${base.load}(${locate(k)})`)}
  }`;
  return new Computed(
    name,
    type,
    { length: lines.outer * length * lines.inner },
    { load: code`${load}(i)`, reach: (first, end) => reachAlong(lines, base, view, first, end) },
  );
}

/** `body` disposes of `value` at position `k`, given a way to store the base's positions on the same line. */
export function writeAlong(
  lines: Lines,
  base: Range,
  view: AxisView,
  body: (store: (k: Part, value: Part) => Source) => Part,
): Range {
  const { name, type = base.type, length } = view;
  const [statements, locate] = coordinates(lines, view);
  const store = [statements, body((k, value) => code`${base.store}(${locate(k)}, ${value});`)];
  return new Computed(
    name,
    type,
    { length: lines.outer * length * lines.inner },
    { store, reach: (first, end) => reachAlong(lines, base, view, first, end) },
  );
}

/** The base's `baseLength` positions, then zeros, which are never loaded, up to `length`. */
export function padded(lines: Lines, base: Range, length: number, baseLength: number): Range {
  if (length === baseLength) return base;
  return readAlong(
    lines,
    base,
    { name: 'pad', length, baseLength, maps: [IDENTITY] },
    (at) => code`
    var value: ${base.type};
    if (k < ${baseLength}u) { value = ${at('k')}; }
    return value;`,
  );
}

/** Of `length` positions, stores the `baseLength` from `start` on, and drops the rest. */
export function cropped(lines: Lines, base: Range, length: number, baseLength: number, start = 0): Range {
  if (length === baseLength) return base;
  return writeAlong(
    lines,
    base,
    { name: 'crop', length, baseLength, maps: [[1, -start]] },
    (store) => code`
    let kept = k - ${start}u;
    if (kept < ${baseLength}u) { ${store('kept', 'value')} }`,
  );
}

/** Conjugates on the way in or out. A backward transform is the forward one between two of these. */
export function conjugated(range: Range, arithmetic: Arithmetic): Range {
  const conjugate = fn(
    'conjugate',
  )`(z: ${range.type}) -> ${range.type} { return ${arithmetic.conjugate('z')}; }`;
  return new Mapped(range, range.type, { read: conjugate, write: conjugate });
}
