import { mappedToBits } from '../../iterators/mapped.js';
import { makeQuad, quadOf, Range, type Reach } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { bool } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';

/** @internal A function of each element and the one before it. */
export class Neighbours extends Range {
  constructor(
    private readonly base: Range,
    type: ElementType,
    /** `fn(previous, current) -> T` */
    private readonly ofPair: Source,
    /** The WGSL for element 0, which has no predecessor. It may use the base's element as `current`. */
    private readonly ofFirst: Part,
  ) {
    super(type, true, false, base, [base]);
  }

  parts(): readonly Part[] {
    return ['neighbours', this.type, this.base, this.ofPair, this.ofFirst];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first - 1, end);
  }

  bits(): Range {
    return mappedToBits(this);
  }

  protected loader(): Part {
    return fn('load_neighbours')`(i: u32) -> ${this.type} {
      return ${this.withPrevious()}(i, ${this.base.load}(i));
    }`;
  }

  protected storer(): Part {
    return undefined;
  }

  protected override quadLoader(): Part {
    const item = (k: number): Part =>
      k === 0
        ? code`${this.withPrevious()}(4u * quad, items[0])`
        : code`${this.ofPair}(items[${k - 1}], items[${k}])`;
    return fn('load_neighbours_quad')`(quad: u32) -> ${quadOf(this.type)} {
      let items = ${this.base.loadQuad}(quad);
      return ${makeQuad(this.type, item)};
    }`;
  }

  private withPrevious(): Source {
    return fn('with_previous')`(i: u32, current: ${this.base.type}) -> ${this.type} {
      if (i == 0u) { return ${this.ofFirst}; }
      return ${this.ofPair}(${this.base.load}(i - 1u), current);
    }`;
  }
}

/** @internal Whether each key starts a run: it is the first, or not `equal` to the one before. */
export function runHeads(keys: Range, equal: Source): Range {
  const differ = fn('differ')`(a: ${keys.type}, b: ${keys.type}) -> bool { return !${equal}(a, b); }`;
  return new Neighbours(keys, bool, differ, 'true');
}
