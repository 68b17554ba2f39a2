import { times } from '../src/core/math.js';
import { accessor } from '../src/ranges/accessor.js';
import type { Footprint } from '../src/ranges/footprint.js';
import { Range, type Reach } from '../src/ranges/range.js';
import { denseRecords, loadRecord, type Records, storeRecord } from '../src/ranges/records.js';
import { Stored } from '../src/ranges/stored.js';
import { bitsOf } from '../src/types/bits.js';
import { type ElementType, type Member, wordsOf } from '../src/types/element-type.js';
import { code, fn } from '../src/codegen/code.js';
import type { Access, Part } from '../src/codegen/source.js';

/** Some words of each element in memory. A `vec3` may have fewer than its type, as its padding can hold another member. */
class StoredField extends Range {
  constructor(
    type: ElementType,
    readonly whole: Stored,
    readonly records: Records,
  ) {
    super(type, true, true, whole, [whole]);
  }

  override prefersQuads(): boolean {
    return false;
  }

  override get addressable(): boolean {
    return this.type.bytes === 4;
  }

  parts(): readonly Part[] {
    return ['stored field', this.type, this.whole, this.records.first, this.records.count];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return new StoredField(bitsOf(this.type), this.whole, this.records);
  }

  override footprints(writes: boolean): Footprint[] {
    const { first, count } = this.records;
    return this.whole.footprints(writes).map((whole) => ({ ...whole, start: 4 * first, bytes: 4 * count }));
  }

  override atomic(access: Access, index: Part, operands: Part): Part {
    const { stride, first } = this.records;
    return code`${accessor(this.whole.storage, access, 1)}(${stride}u * (${index}) + ${first}u${operands && code`, ${operands}`})`;
  }

  protected loader(): Part {
    const { statements, words } = loadRecord(this.whole.storage, this.records, 'i');
    return fn('load_field')`(i: u32) -> ${this.type} {
      ${statements}
      return ${this.type.traits.decode(times(wordsOf(this.type), (k) => words.at(k) ?? '0u'))};
    }`;
  }

  protected storer(): Part {
    return fn('store_field')`(i: u32, value: ${this.type}) {
      ${storeRecord(this.whole.storage, this.records, 'i', this.type.traits.encode('value'))}
    }`;
  }
}

/** A view that touches only one member's words. There is none if the range is computed, or the member shares a word. */
export function storedField(range: Range, member: Member, position: number): Range | undefined {
  const { whole, records } =
    range instanceof StoredField ? range : { whole: range, records: denseRecords(wordsOf(range.type)) };
  const { kind, offsets = [] } = range.type.traits;
  const sharesWords = kind !== 'struct' && kind !== 'tuple' && member.type.bytes < 4;
  if (!(whole instanceof Stored) || sharesWords) return undefined;
  const [first, next = records.count] = offsets.slice(position).map((offset) => offset / 4);
  const count = Math.min(wordsOf(member.type), next - first);
  return new StoredField(member.type, whole as Stored, { ...records, first: records.first + first, count });
}
