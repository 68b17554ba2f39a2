/** Runs the blocks of a stage. All that a block needs beyond a plain transform is in the ranges around it. */
import { Prefix } from '../../iterators/slice.js';
import { pieceOf } from '../../primitives/streaming/boxes.js';
import type { HostArray } from '../../primitives/streaming/host-array.js';
import { type Allocate, type Transfer, transferOf } from '../../primitives/streaming/round.js';
import type { Context } from '../../src/api/context.js';
import type { Callable } from '../../src/functors/callable.js';
import { product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { under } from '../../src/tuning/search.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Part } from '../../src/codegen/source.js';
import type { Solution } from '../solvers/problem.js';
import { type FftDirection, Transform } from '../plans/transform.js';
import { withLoad, withStore } from '../views/boundary.js';
import { type Block, boxOn, shapeOn } from './blocks.js';
import { inWhole } from './callbacks.js';
import { Coordinates } from './coordinates.js';
import { Fold } from './fold.js';
import type { LargeTransform, Types } from './large-plan.js';
import type { Side, Stage } from './stages.js';
import { rootCount, rootsOf, twiddled } from './twiddle.js';

const CALL = 'execute';

export type End = 'source' | 'target';

/** Queues the transform of a block, from the start of one range to the start of another. */
type BlockRunner = (block: Block, source: Range, target: Range, workArea?: Range) => void;

/** What one context needs besides the slabs. */
interface Extras {
  readonly roots?: Range;
  readonly load?: Callable;
  readonly store?: Callable;
}

/** A stage, with the element types that it runs on. */
export class Execution {
  constructor(
    private readonly whole: LargeTransform,
    readonly stage: Stage,
    private readonly types: Types,
  ) {}

  /** Entries in the table of twiddles between the stages. */
  get roots(): number {
    const { twiddle } = this;
    return twiddle ? rootCount(twiddle.period) : 0;
  }

  typeAt(end: End): ElementType {
    const { input, output, math } = this.types;
    return this.stage[end].isOuter ? (end === 'source' ? input : output) : math.complex;
  }

  lengthAt(end: End, block: Block): number {
    return product(shapeOn(this.stage[end], this.stage, block));
  }

  transferAt(end: End, block: Block, array: HostArray): Transfer {
    const side = this.stage[end];
    const pieces = side.foldedLength
      ? new Fold(side, block).pieces(array, end === 'target')
      : [pieceOf(array, boxOn(side, this.stage, block))];
    return transferOf(this.lengthAt(end, block), ...pieces);
  }

  solutionOn(gpu: Context, block: Block): Solution {
    return this.transformOf(gpu, block).solution(this.types.math.precision, false);
  }

  open(gpu: Context, allocate: Allocate, direction: FftDirection): BlockRunner {
    const { twiddle, types } = this;
    const roots = twiddle && allocate(types.math.complex, this.roots);
    if (twiddle) roots?.write(rootsOf(twiddle.period, direction === 'forward' ? -1 : 1));
    const extras = { roots, load: this.whole.load?.on(gpu), store: this.whole.store?.on(gpu) };
    return (block, source, target, workArea) => {
      const input = this.view('source', block, source, extras);
      const output = this.view('target', block, target, extras);
      this.transformOf(gpu, block).execute(CALL, gpu, input, output, { direction, workArea });
    };
  }

  private get twiddle(): Side['twiddle'] {
    return this.stage.source.twiddle ?? this.stage.target.twiddle;
  }

  /** Each stage scales by its own lengths, which multiply to those of the whole. */
  private transformOf(gpu: Context, { shape }: Block): Transform {
    const { kind } = this.stage;
    const axes = this.stage.axes.filter((axis, k, all) => shape[axis] > 1 || k === all.length - 1);
    const { precision } = this.types.math;
    const options = { kind, shape, axes, norm: this.whole.norm, precision };
    return under(gpu.runtime, this.whole.tuningOn(gpu), () => new Transform(CALL, gpu.runtime, options));
  }

  /** A slab as the values that are transformed, in row-major order. */
  private view(end: End, block: Block, range: Range, { roots, load, store }: Extras): Range {
    const { stage } = this;
    const { math } = this.types;
    const side = stage[end];
    const slab = new Prefix(range, { length: this.lengthAt(end, block) });
    const at = new Coordinates(shapeOn(side, stage, block), block.start);
    if (!side.isOuter) return side.twiddle && roots ? twiddled(slab, at, side.twiddle, roots, math) : slab;

    const fold = side.foldedLength ? new Fold(side, block) : undefined;
    const index = (): Part => fold?.index() ?? at.index(side.strides);
    const type = stage.kind === (end === 'source' ? 'r2c' : 'c2r') ? math.real : math.complex;
    if (end === 'source') {
      const values = withLoad(CALL, slab, inWhole(load, index), type);
      return fold?.unfolded(values, math) ?? values;
    }
    const values = withStore(CALL, slab, slab.length, inWhole(store, index), type);
    return fold?.unfolded(store ? fold.withoutRepeats(values) : values, math) ?? values;
  }
}
