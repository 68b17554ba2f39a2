/** A checked description of a transform, and the ranges that surround its solution. */
import { Mapped } from '../iterators/mapped.js';
import { checkChoice, checkInteger } from '../src/arguments.js';
import { runCall } from '../src/call.js';
import type { Context } from '../src/context.js';
import { ImpulseError, show } from '../src/errors.js';
import { product } from '../src/math.js';
import { checkRange, type Range } from '../src/ranges/range.js';
import type { Runtime } from '../src/runtime/runtime.js';
import { complex } from '../src/types/complex.js';
import type { ElementType, TypedValue } from '../src/types/element-type.js';
import { f32 } from '../src/types/scalars.js';
import { fn } from '../src/wgsl/code.js';
import { checkCallback, withLoad, withStore } from './callbacks.js';
import { type FftLayout, Placement } from './layout.js';
import { solve } from './planner.js';
import { binCount, nodesOf, type Solution } from './problem.js';

export type FftKind = 'c2c' | 'r2c' | 'c2r';

export type FftDirection = 'forward' | 'inverse';

/** Which direction is divided by the length: as in SciPy, or `'none'` for neither, as in cuFFT and FFTW. */
export type FftNorm = 'backward' | 'ortho' | 'forward' | 'none';

/** @internal */
export interface Description {
  readonly kind: FftKind;
  readonly shape: readonly number[];
  readonly axes?: readonly number[];
  readonly batch?: number;
  readonly norm?: FftNorm;
  readonly input?: FftLayout;
  readonly output?: FftLayout;
  readonly load?: unknown;
  readonly store?: unknown;
}

/** @internal */
export function checkShape(call: string, shape: unknown): number[] {
  if (!Array.isArray(shape) || shape.length === 0) {
    throw new ImpulseError(
      'invalid-argument',
      call,
      `shape is ${show(shape)}; pass an array of lengths, such as [1024].`,
    );
  }
  return shape.map((size, axis) => checkInteger(call, `shape[${axis}]`, size));
}

/** @internal Negative axes count from the end. */
export const checkAxis = (call: string, name: string, axis: unknown, rank: number): number =>
  (checkInteger(call, name, axis, -rank, rank - 1) + rank) % rank;

/** @internal */
export class Transform {
  readonly kind: FftKind;
  readonly solution: Solution;
  readonly input: Placement;
  readonly output: Placement;
  readonly inputType: ElementType;
  readonly outputType: ElementType;
  private readonly points: number;
  private readonly norm: FftNorm;

  constructor(
    call: string,
    runtime: Runtime,
    private readonly description: Description,
  ) {
    const kind = checkChoice<FftKind>(call, 'kind', description.kind, ['c2c', 'r2c', 'c2r']);
    const shape = checkShape(call, description.shape);
    const batch = checkInteger(call, 'batch', description.batch ?? 1);
    const { axes = shape.map((_, axis) => axis) } = description;
    if (!Array.isArray(axes) || axes.length !== 1) {
      throw new ImpulseError(
        'unsupported',
        call,
        `the axes are ${show(axes)}; transform one axis at a time.`,
      );
    }
    const axis = checkAxis(call, 'axes[0]', axes[0], shape.length);
    const length = checkInteger(call, `shape[${axis}]`, shape[axis], 1);
    const halved = shape.with(axis, binCount(length));
    this.kind = kind;
    this.points = length;
    this.norm = checkChoice<FftNorm>(call, 'norm', description.norm ?? 'backward', [
      'backward',
      'ortho',
      'forward',
      'none',
    ]);
    this.inputType = kind === 'r2c' ? f32 : complex(f32);
    this.outputType = kind === 'c2r' ? f32 : complex(f32);
    this.input = new Placement(call, 'input', batch, kind === 'c2r' ? halved : shape, description.input);
    this.output = new Placement(call, 'output', batch, kind === 'r2c' ? halved : shape, description.output);
    checkCallback(call, 'load', description.load, this.inputType);
    checkCallback(call, 'store', description.store, this.outputType);
    const [outer, inner] = [batch * product(shape.slice(0, axis)), product(shape.slice(axis + 1))];
    this.solution = solve(call, runtime, {
      kind,
      length,
      outer: inner > 0 ? outer : 0,
      inner: Math.max(inner, 1),
    });
    runtime.allocator.checkSize(
      call,
      Math.max(...nodesOf(this.solution).map(({ workBytes = 0 }) => workBytes)),
    );
  }

  execute(name: string, on: Context | undefined, from: Range, to: Range, direction?: FftDirection): void {
    const { kind, description } = this;
    const directions: FftDirection[] =
      kind === 'c2c' ? ['forward', 'inverse'] : [kind === 'r2c' ? 'forward' : 'inverse'];
    const isInverse = checkChoice(name, 'direction', direction ?? directions[0], directions) === 'inverse';
    const input = withLoad(
      name,
      this.input.view(name, checkRange(name, 'input', from, 'read')),
      description.load,
      this.inputType,
    );
    const output = withStore(
      name,
      this.output.view(name, checkRange(name, 'output', to, 'write')),
      description.store,
      this.outputType,
    );
    const inPlace = kind === 'c2c' ? 'exact' : undefined;
    runCall(name, { reads: { input }, writes: { output }, inPlace, replaces: true, on }, (call) => {
      // An inverse is the forward transform between two conjugations. As parameters, they need no other kernel.
      const sign = kind === 'c2c' && isInverse ? -1 : 1;
      const scale = this.scale(isInverse);
      const scaled = scaledBy(
        output,
        kind === 'c2r' ? f32(scale) : complex(f32)({ re: scale, im: sign * scale }),
      );
      this.solution.run(
        call,
        kind === 'c2c' ? scaledBy(input, complex(f32)({ re: 1, im: sign })) : input,
        scaled,
      );
    });
  }

  private scale(isInverse: boolean): number {
    if (this.norm === 'ortho') return 1 / Math.sqrt(this.points);
    return this.norm === (isInverse ? 'backward' : 'forward') ? 1 / this.points : 1;
  }
}

/** Multiplies component by component on the way in or out. */
function scaledBy(range: Range, factor: TypedValue): Range {
  const multiply = fn('scale')`(value: ${range.type}) -> ${range.type} { return value * ${factor}; }`;
  return new Mapped(range, range.type, { read: multiply, write: multiply });
}
