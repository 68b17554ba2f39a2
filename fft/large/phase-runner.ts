/** Runs the blocks of a phase as ordinary transforms. Twiddles, transposition and callbacks are views around them. */
import { Prefix } from '../../iterators/slice.js';
import { copyOfBox } from '../../primitives/streaming/boxes.js';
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
import { withGlobalIndex } from './callbacks.js';
import { BlockCoordinates } from './coordinates.js';
import { MirroredSpectrum } from './mirrored-spectrum.js';
import type { LargeTransform, TransformTypes } from './large-plan.js';
import type { PhaseLayout, Phase } from './phases.js';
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

/** A phase, with the element types that it runs on. */
export class PhaseRunner {
  constructor(
    private readonly whole: LargeTransform,
    readonly phase: Phase,
    private readonly types: TransformTypes,
  ) {}

  /** Entries in the table of twiddles between the phases. */
  get roots(): number {
    const { twiddle } = this;
    return twiddle ? rootCount(twiddle.period) : 0;
  }

  typeAt(end: End): ElementType {
    const { input, output, math } = this.types;
    return this.phase[end].isCallerData ? (end === 'source' ? input : output) : math.complex;
  }

  lengthAt(end: End, block: Block): number {
    return product(shapeOn(this.phase[end], this.phase, block));
  }

  transferAt(end: End, block: Block, array: HostArray): Transfer {
    const layout = this.phase[end];
    const copies = layout.mirroredLength
      ? new MirroredSpectrum(layout, block).copies(array, end === 'target')
      : [copyOfBox(array, boxOn(layout, this.phase, block))];
    return transferOf(this.lengthAt(end, block), ...copies);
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

  private get twiddle(): PhaseLayout['twiddle'] {
    return this.phase.source.twiddle ?? this.phase.target.twiddle;
  }

  /** Each phase scales by its own lengths, which multiply to those of the whole. */
  private transformOf(gpu: Context, { shape }: Block): Transform {
    const { kind } = this.phase;
    const axes = this.phase.axes.filter((axis, k, all) => shape[axis] > 1 || k === all.length - 1);
    const { precision } = this.types.math;
    const options = { kind, shape, axes, norm: this.whole.norm, precision };
    return under(gpu.runtime, this.whole.tuningOn(gpu), () => new Transform(CALL, gpu.runtime, options));
  }

  /** A slab as the values that are transformed, in row-major order. */
  private view(end: End, block: Block, range: Range, { roots, load, store }: Extras): Range {
    const { phase } = this;
    const { math } = this.types;
    const layout = phase[end];
    const slab = new Prefix(range, { length: this.lengthAt(end, block) });
    const at = new BlockCoordinates(shapeOn(layout, phase, block), block.start);
    if (!layout.isCallerData)
      return layout.twiddle && roots ? twiddled(slab, at, layout.twiddle, roots, math) : slab;

    const mirrored = layout.mirroredLength ? new MirroredSpectrum(layout, block) : undefined;
    const index = (): Part => mirrored?.index() ?? at.index(layout.strides);
    const type = phase.kind === (end === 'source' ? 'r2c' : 'c2r') ? math.real : math.complex;
    if (end === 'source') {
      const values = withLoad(CALL, slab, withGlobalIndex(load, index), type);
      return mirrored?.conjugated(values, math) ?? values;
    }
    const values = withStore(CALL, slab, slab.length, withGlobalIndex(store, index), type);
    return mirrored?.conjugated(store ? mirrored.withoutRepeats(values) : values, math) ?? values;
  }
}
