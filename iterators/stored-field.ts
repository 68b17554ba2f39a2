import { gcd, times } from '../src/core/math.js';
import { accessor } from '../src/ranges/accessor.js';
import type { Footprint } from '../src/ranges/footprint.js';
import { Range, type Reach } from '../src/ranges/range.js';
import { Stored } from '../src/ranges/stored.js';
import { bitsOf } from '../src/types/bits.js';
import { type ElementType, type Member, wordsOf } from '../src/types/element-type.js';
import { code, fn, list } from '../src/codegen/code.js';
import type { Access, Part, Source, Width } from '../src/codegen/source.js';

/** A member's words within each element. A `vec3` may have fewer than its type, as its padding can hold another. */
interface Span {
  readonly first: number;
  readonly count: number;
}

/** Some words of each element of a buffer. */
class StoredField extends Range {
  /** Words for each access: as many as are aligned in every element. */
  private readonly width: Width;

  constructor(
    type: ElementType,
    readonly whole: Stored,
    readonly span: Span,
  ) {
    super(type, true, true, whole, [whole]);
    this.width = [wordsOf(whole.type), span.first, span.count].reduce(gcd, 4) as Width;
  }

  override prefersQuads(): boolean {
    return false;
  }

  override get addressable(): boolean {
    return this.type.bytes === 4;
  }

  parts(): readonly Part[] {
    return ['stored field', this.type, this.whole, this.span.first, this.span.count];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return new StoredField(bitsOf(this.type), this.whole, this.span);
  }

  override footprints(writes: boolean): Footprint[] {
    const { first, count } = this.span;
    return this.whole.footprints(writes).map((whole) => ({ ...whole, start: 4 * first, bytes: 4 * count }));
  }

  override atomic(access: Access, index: Part, operands: Part): Part {
    return code`${this.wordAccess(access)}(${this.place(index, 0)}, ${operands})`;
  }

  protected loader(): Part {
    const { width, span } = this;
    const word = (k: number): string =>
      k >= span.count ? '0u' : `word${Math.floor(k / width)}${width === 1 ? '' : `.${'xyzw'[k % width]}`}`;
    return fn('load_field')`(i: u32) -> ${this.type} {
      ${times(span.count / width, (k) => code`let word${k} = ${this.wordAccess('load')}(${this.place('i', k)});`)}
      return ${this.type.traits.decode(times(wordsOf(this.type), word))};
    }`;
  }

  protected storer(): Part {
    const { width, span } = this;
    const words = this.type.traits.encode('value');
    const piece = (k: number): Part =>
      width === 1 ? words[k] : code`vec${width}u(${list(words.slice(k * width, (k + 1) * width))})`;
    return fn('store_field')`(i: u32, value: ${this.type}) {
      ${times(span.count / width, (k) => code`${this.wordAccess('store')}(${this.place('i', k)}, ${piece(k)});`)}
    }`;
  }

  private wordAccess(access: Access): Source {
    return accessor(this.whole.storage, access, this.width);
  }

  /** Access `k` of element `index`, in units of `width` words. */
  private place(index: Part, k: number): Source {
    return code`${wordsOf(this.whole.type) / this.width}u * (${index}) + ${this.span.first / this.width + k}u`;
  }
}

/** A member of each element, reached directly, if the range is in memory and the member has words to itself. */
export function storedField(range: Range, member: Member, position: number): Range | undefined {
  const { whole, span } =
    range instanceof StoredField ? range : { whole: range, span: { first: 0, count: wordsOf(range.type) } };
  const { kind, offsets = [] } = range.type.traits;
  const sharesWords = kind !== 'struct' && kind !== 'tuple' && member.type.bytes < 4;
  if (!(whole instanceof Stored) || sharesWords) return undefined;
  const [first, next = span.count] = offsets.slice(position).map((offset) => offset / 4);
  const count = Math.min(wordsOf(member.type), next - first);
  return new StoredField(member.type, whole as Stored, { first: span.first + first, count });
}
