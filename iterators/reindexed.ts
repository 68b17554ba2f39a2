import type { Footprint } from '../src/ranges/footprint.js';
import { type Extent, Range, type Reach } from '../src/ranges/range.js';
import { code, fn } from '../src/codegen/code.js';
import type { Access, Part, Source } from '../src/codegen/source.js';

/** Where a view's elements lie in its base. */
interface Indexing {
  /** Part of the names of the generated functions. */
  readonly name: string;
  /** The base's index, as an expression of `i`. */
  readonly index: Source;
  /** `fn(index: u32) -> bool`: whether to go ahead. Otherwise a store is dropped and a load gives zero. */
  readonly guard?: Source;
  /** Whether neighbours in the view are neighbours in the base, though a quad may start anywhere there. */
  readonly consecutive?: boolean;
  /** A range that `index` reads at `i`. */
  readonly indices?: Range;
  /** Whether two elements of the view may be one of the base, so that stores would race. */
  readonly repeats?: boolean;
  /** Intervals of the base that hold elements `first` up to `end`, if the host can tell. */
  readonly spans?: (first: number, end: number) => readonly (readonly [number, number])[];
  /** What the view touches, given what the base does. */
  footprint(base: Footprint): Footprint;
}

/** The elements of another range, in another order. */
export class Reindexed extends Range {
  constructor(
    protected readonly base: Range,
    extent: Extent,
    private readonly indexing: Indexing,
  ) {
    super(
      base.type,
      base.readable,
      base.writable,
      extent,
      indexing.indices ? [base, indexing.indices] : [base],
    );
  }

  override prefersQuads(writes: boolean): boolean {
    return this.indexing.consecutive === true && !writes && this.base.prefersQuads(writes);
  }

  override get addressable(): boolean {
    return this.base.addressable;
  }

  parts(): readonly Part[] {
    const { name, index, guard } = this.indexing;
    return [name, this.base, index, guard];
  }

  override reach(first: number, end: number): Reach[] {
    const { spans, indices } = this.indexing;
    const inBase = (spans?.(first, end) ?? [[0, Infinity]]).map(([from, to]): Reach => [this.base, from, to]);
    return indices ? [...inBase, [indices, first, end]] : inBase;
  }

  bits(): Range {
    return this.rebased((base) => base.bits());
  }

  /** The same view of another base, which `change` makes from this one and which has the same length. */
  rebased(change: (base: Range) => Range): Range {
    return new Reindexed(change(this.base), this, this.indexing);
  }

  override footprints(writes: boolean): Footprint[] {
    const { indexing } = this;
    const touched = this.base.footprints(writes).map((base) => indexing.footprint(base));
    return [
      ...touched,
      // Listing the memory twice makes the overlap check refuse the write.
      ...(writes && indexing.repeats ? touched : []),
      ...(indexing.indices?.footprints(false) ?? []),
    ];
  }

  override atomic(access: Access, index: Part, operands: Part): Part {
    const swaps = access === 'atomicCompareExchangeWeak';
    const operandNames = swaps ? ['expected', 'word'] : access === 'load' ? [] : ['word'];
    const parameters = ['i', ...operandNames].map((name) => `${name}: u32`).join(', ');
    // A swap that is out of range counts as done, so that the loop around it ends.
    return code`${fn(`atomic_${this.indexing.name}`)`(${parameters}) -> ${swaps ? 'bool' : 'u32'} {
      ${this.locate(swaps ? 'return true;' : 'return 0u;')}
      return ${this.base.atomic?.(access, 'index', operandNames.join(', '))};
    }`}(${index}${operands && code`, ${operands}`})`;
  }

  protected loader(): Part {
    return fn(`load_${this.indexing.name}`)`(i: u32) -> ${this.type} {
      ${this.locate(code`return ${this.type}();`)}
      return ${this.base.load}(index);
    }`;
  }

  protected storer(): Part {
    return fn(`store_${this.indexing.name}`)`(i: u32, value: ${this.type}) {
      ${this.locate('return;')}
      ${this.base.store}(index, value);
    }`;
  }

  private locate(exit: Part): Part {
    const { index, guard } = this.indexing;
    return [code`let index = ${index};`, guard && code`if (!${guard}(index)) { ${exit} }`];
  }
}
