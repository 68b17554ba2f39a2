import { indexInQuad, makeQuad, quadOf, Range, type Reach } from '../src/ranges/range.js';
import { bitsOf, reinterpreter } from '../src/types/bits.js';
import type { ElementType } from '../src/types/element-type.js';
import { narrowed, type Narrowing } from '../src/types/narrow.js';
import { code, fn } from '../src/codegen/code.js';
import type { Part } from '../src/codegen/source.js';

/** The functions between a base range's elements and a view's. The view is readable or writable if it has that one. */
interface Mapping {
  readonly read?: Narrowing;
  readonly write?: Narrowing;
  /** They take the element's index as a second argument. */
  readonly indexed?: boolean;
  /** Elements of a packed type need no narrowing here, as they are narrow already or go straight to an output. */
  readonly staysWide?: boolean;
}

/** The elements of another range, passed through functions. Values of a packed type are narrowed, as memory would. */
export class Mapped extends Range {
  constructor(
    private readonly base: Range,
    type: ElementType,
    private readonly mapping: Mapping,
  ) {
    super(type, base.readable && !!mapping.read, base.writable && !!mapping.write, base, [base]);
  }

  parts(): readonly Part[] {
    const { read, write, indexed, staysWide } = this.mapping;
    return ['mapped', this.type, this.base, read, write, indexed, staysWide];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return mappedToBits(this);
  }

  protected loader(): Part {
    return fn('load_mapped')`(i: u32) -> ${this.type} {
      return ${this.mapLoaded(code`${this.base.load}(i)`, 'i')};
    }`;
  }

  protected storer(owned: boolean): Part {
    return fn('store_mapped')`(i: u32, value: ${this.type}) {
      ${owned ? this.base.storeOwned : this.base.store}(i, ${this.write('value', 'i')});
    }`;
  }

  protected override quadLoader(): Part {
    return fn('load_mapped_quad')`(quad: u32) -> ${quadOf(this.type)} {
      let values = ${this.base.loadQuad}(quad);
      return ${makeQuad(this.type, (k) => this.mapLoaded(`values[${k}]`, indexInQuad('quad', k)))};
    }`;
  }

  protected override quadStorer(): Part {
    return fn('store_mapped_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      ${this.base.storeQuad}(quad, ${makeQuad(this.base.type, (k) => this.write(`values[${k}]`, indexInQuad('quad', k)))});
    }`;
  }

  private mapLoaded(value: Part, index: Part): Part {
    return this.asElement(this.apply(this.mapping.read, value, index));
  }

  private write(value: Part, index: Part): Part {
    return this.apply(this.mapping.write, this.asElement(value), index);
  }

  private asElement(value: Part): Part {
    return this.mapping.staysWide ? value : narrowed(this.type, value);
  }

  private apply(callee: Narrowing | undefined, value: Part, index: Part): Part {
    return code`${callee?.unnarrowed ?? callee}(${value}${this.mapping.indexed && code`, ${index}`})`;
  }
}

/** `bits()` for a range whose elements are computed, and so exist only as values. */
export function mappedToBits(range: Range): Range {
  const bits = bitsOf(range.type);
  if (bits === range.type) return range;
  return new Mapped(range, bits, {
    read: reinterpreter(range.type, bits),
    write: reinterpreter(bits, range.type),
    staysWide: true,
  });
}
