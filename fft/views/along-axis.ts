/**
 * Views that rearrange an array along one axis, which solvers put around a child problem. Their code has no early
 * return, because a kernel holds dozens of copies of it, and some drivers take very long to compile that many exits.
 */
import { Computed, reaching } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { div, mod } from '../math/indices.js';

/** The lines along the middle axis of a row-major array of `outer` × any length × `inner`. */
export interface Lines {
  readonly outer: number;
  readonly inner: number;
}

/** Such an array, with its length along that axis. */
export interface AxisShape extends Lines {
  readonly length: number;
}

export const lineCount = ({ outer, inner }: Lines): number => outer * inner;

interface AxisView {
  readonly name: string;
  /** The default is the base's. */
  readonly type?: ElementType;
  /** The axis's length in the view and, if it differs, in the base. */
  readonly length: number;
  readonly baseLength?: number;
  /** Whether the base's length is a run-time parameter, so that one kernel serves them all. */
  readonly anyBaseLength?: boolean;
  /** The positions of the base that position `k` may access, for `Range.reach`. The default is the whole line. */
  readonly maps?: readonly AxisMap[];
}

/** Maps `k` to position `step * k + offset`. A step of more than 1 includes the positions up to the next. */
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

/** The position along an axis of this `length` of the element whose index is named `i`. */
export const positionOf = ({ inner }: Lines, length: number, i: string): string => mod(div(i, inner), length);

/** The index in the base of the first element on the line of the view's element `i`. */
export function lineStartOf({ inner }: Lines, view: Omit<AxisView, 'name'>, i: string): Source {
  const { length, baseLength = length } = view;
  const pitch = baseLength * inner;
  const times = view.anyBaseLength ? code` * ${uint('pitch', pitch)}` : pitch !== 1 && ` * ${pitch}u`;
  return code`${div(i, length * inner)}${times}${inner > 1 && ` + ${mod(i, inner)}`}`;
}

/** The index of position `k` on the line that starts at `start`. */
const indexOnLine = ({ inner }: Lines, start: string, k: Part): Source =>
  inner === 1 ? code`${start} + ${k}` : code`${start} + (${k}) * ${inner}u`;

/** `body` is that of a function of the position `k`, which returns the element there. `at` loads the base on the same line. */
export function readAlong(
  lines: Lines,
  base: Range,
  view: AxisView,
  body: (at: (k: Part) => Source) => Part,
): Range {
  const { name, type = base.type, length } = view;
  const load = fn(name)`(i: u32) -> ${type} {
    let k = ${positionOf(lines, length, 'i')};
    let line = ${lineStartOf(lines, view, 'i')};
    ${body((k) => code`${base.load}(${indexOnLine(lines, 'line', k)})`)}
  }`;
  return new Computed(
    name,
    type,
    { length: lines.outer * length * lines.inner },
    { load: code`${load}(i)`, reach: (first, end) => reachAlong(lines, base, view, first, end) },
  );
}

/** `body` is that of a function of the position `k` and the `value` for it. `store` writes the base on the same line. */
export function writeAlong(
  lines: Lines,
  base: Range,
  view: AxisView,
  body: (store: (k: Part, value: Part) => Source) => Part,
): Range {
  const { name, type = base.type, length } = view;
  const store = code`let k = ${positionOf(lines, length, 'i')};
    let line = ${lineStartOf(lines, view, 'i')};
    ${body((k, value) => code`${base.store}(${indexOnLine(lines, 'line', k)}, ${value});`)}`;
  return new Computed(
    name,
    type,
    { length: lines.outer * length * lines.inner },
    { store, reach: (first, end) => reachAlong(lines, base, view, first, end) },
  );
}

/** Extends each line of the base with zeros, from `baseLength` to `length`. */
export function padded(lines: Lines, base: Range, length: number, baseLength: number): Range {
  if (length === baseLength) return base;
  return readAlong(
    lines,
    base,
    { name: 'pad', length, baseLength, anyBaseLength: true, maps: [IDENTITY] },
    (at) => code`
    var value: ${base.type};
    if (k < ${uint('unpadded_length', baseLength)}) { value = ${at('k')}; }
    return value;`,
  );
}

/** Takes lines of `length`, stores `baseLength` positions of each from `start` on, and drops the rest. */
export function cropped(lines: Lines, base: Range, length: number, baseLength: number, start = 0): Range {
  if (length === baseLength) return base;
  return writeAlong(
    lines,
    base,
    { name: 'crop', length, baseLength, anyBaseLength: true, maps: [[1, -start]] },
    (store) => code`
    let kept = k - ${uint('crop_start', start)};
    if (kept < ${uint('crop_length', baseLength)}) { ${store('kept', 'value')} }`,
  );
}

/** Conjugates on the way in or out. A backward transform is the forward one between two of these. */
export function conjugated(range: Range, arithmetic: Arithmetic): Range {
  const conjugate = fn(
    'conjugate',
  )`(z: ${range.type}) -> ${range.type} { return ${arithmetic.conjugate('z')}; }`;
  return new Mapped(range, range.type, { read: conjugate, write: conjugate });
}

/** The bins of a real transform of `samples` points, less the imaginary parts at zero and at the Nyquist frequency. */
export function withRealEnds(bins: AxisShape, range: Range, samples: number, math: Arithmetic): Range {
  const read = fn('real_ends')`(z: ${range.type}, i: u32) -> ${range.type} {
    let k = ${positionOf(bins, bins.length, 'i')};
    return ${math.make(math.re('z'), code`select(${math.im('z')}, ${math.real}(), (k == 0u) | (2u * k == ${samples}u))`)};
  }`;
  return new Mapped(range, range.type, { read, indexed: true });
}
