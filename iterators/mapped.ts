import { makeQuad, quadOf, Range, type Reach } from '../src/ranges/range.js';
import { bitsOf, reinterpreter } from '../src/types/bits.js';
import type { ElementType } from '../src/types/element-type.js';
import { code, fn } from '../src/wgsl/code.js';
import type { Part, Source } from '../src/wgsl/source.js';

/** Functions between a base range's elements and a view's. A view can only go the ways that it has one for. */
interface Mapping {
  readonly read?: Source;
  readonly write?: Source;
  /** They take the element's index as a second argument. */
  readonly indexed?: boolean;
}

/** The elements of another range, passed through functions. */
export class Mapped extends Range {
  constructor(
    private readonly base: Range,
    type: ElementType,
    private readonly mapping: Mapping,
  ) {
    super(type, base.readable && !!mapping.read, base.writable && !!mapping.write, base, [base]);
  }

  parts(): readonly Part[] {
    const { read, write, indexed } = this.mapping;
    return ['mapped', this.type, this.base, read, write, indexed];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return mappedToBits(this);
  }

  protected loader(): Part {
    return fn('load_mapped')`(i: u32) -> ${this.type} {
      return ${this.apply(this.mapping.read, code`${this.base.load}(i)`, 'i')};
    }`;
  }

  protected storer(owned: boolean): Part {
    return fn('store_mapped')`(i: u32, value: ${this.type}) {
      ${owned ? this.base.storeOwned : this.base.store}(i, ${this.apply(this.mapping.write, 'value', 'i')});
    }`;
  }

  protected override quadLoader(): Part {
    return fn('load_mapped_quad')`(quad: u32) -> ${quadOf(this.type)} {
      let values = ${this.base.loadQuad}(quad);
      return ${this.applyToQuad(this.mapping.read, this.type)};
    }`;
  }

  protected override quadStorer(): Part {
    return fn('store_mapped_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      ${this.base.storeQuad}(quad, ${this.applyToQuad(this.mapping.write, this.base.type)});
    }`;
  }

  private apply(callee: Part, value: Part, index: string): Part {
    return code`${callee}(${value}${this.mapping.indexed && `, ${index}`})`;
  }

  private applyToQuad(callee: Part, result: ElementType): Part {
    return makeQuad(result, (k) => this.apply(callee, `values[${k}]`, `4u * quad + ${k}u`));
  }
}

/** `bits()` for a range whose elements are computed, and so exist only as values. */
export function mappedToBits(range: Range): Range {
  const bits = bitsOf(range.type);
  if (bits === range.type) return range;
  return new Mapped(range, bits, {
    read: reinterpreter(range.type, bits),
    write: reinterpreter(bits, range.type),
  });
}
