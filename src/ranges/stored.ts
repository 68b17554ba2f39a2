import type { Storage } from '../runtime/storage.js';
import { bitsOf } from '../types/bits.js';
import { type ElementType, wordsOf } from '../types/element-type.js';
import { code, fn } from '../codegen/code.js';
import type { Access, Part } from '../codegen/source.js';
import { accessor } from './accessor.js';
import type { Footprint } from './footprint.js';
import { packedLoader, packedStorer, packWords } from './packing.js';
import { makeQuad, QUAD, quadOf, Range } from './range.js';
import { denseRecords, loadRecord, storeRecord } from './records.js';

/** A range whose elements lie side by side from the start of one storage. */
export class Stored<T extends ElementType = ElementType> extends Range<T, true, true> {
  /** @internal */
  storage: Storage;

  /** @internal */
  constructor(type: T, length: number, storage: Storage) {
    super(type, true, true, { length });
    this.storage = storage;
  }

  /** @internal */
  override prefersQuads(): boolean {
    return this.type.bytes <= 4;
  }

  /** @internal */
  override get addressable(): boolean {
    return this.type.bytes === 4;
  }

  /** @internal */
  parts(): readonly Part[] {
    return ['stored', this.type, this.storage];
  }

  /** @internal */
  bits(): Range {
    return new Stored(bitsOf(this.type), this.length, this.storage);
  }

  /** @internal */
  override footprints(writes: boolean): Footprint[] {
    const { storage, length, type } = this;
    return [{ storage, writes, start: 0, step: type.bytes, bytes: type.bytes, length, order: [] }];
  }

  /** @internal */
  override contiguous(): { storage: Storage; offset: number } {
    return { storage: this.storage, offset: 0 };
  }

  /** @internal */
  override atomic(access: Access, index: Part, operands: Part): Part {
    return code`${accessor(this.storage, access, 1)}(${index}${operands && code`, ${operands}`})`;
  }

  /** @internal */
  protected loader(): Part {
    if (this.type.bytes < 4) return packedLoader(this.storage, this.type);
    const { statements, words } = loadRecord(this.storage, denseRecords(wordsOf(this.type)), 'i');
    return fn('load')`(i: u32) -> ${this.type} {
      ${statements}
      return ${this.type.traits.decode(words)};
    }`;
  }

  /** @internal */
  protected storer(owned: boolean): Part {
    if (this.type.bytes < 4) return packedStorer(this.storage, this.type);
    const words = this.type.traits.encode('value');
    return fn('store')`(i: u32, value: ${this.type}) {
      ${storeRecord(this.storage, denseRecords(words.length), 'i', words, owned ? 'storeOwned' : 'store')}
    }`;
  }

  /** @internal */
  protected override quadLoader(): Part {
    const { bytes, traits } = this.type;
    // Four elements take as many words as one takes bytes.
    const { statements, words } = loadRecord(this.storage, denseRecords(bytes), 'quad');
    const wordsFrom = (byte: number): Part[] =>
      byte % 4 === 0 ? words.slice(byte / 4) : [code`(${words[byte >> 2]} >> ${8 * (byte % 4)}u)`];
    return fn('load_quad')`(quad: u32) -> ${quadOf(this.type)} {
      ${statements}
      return ${makeQuad(this.type, (k) => traits.decode(wordsFrom(k * bytes)))};
    }`;
  }

  /** @internal */
  protected override quadStorer(): Part {
    const { type } = this;
    const values = QUAD.map((k) => `values[${k}]`);
    const words =
      type.bytes < 4 ? packWords(type, values) : values.flatMap((value) => type.traits.encode(value));
    return fn('store_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      ${storeRecord(this.storage, denseRecords(words.length), 'quad', words)}
    }`;
  }
}
