import { times } from '../core/math.js';
import type { Storage } from '../runtime/storage.js';
import { bitsOf } from '../types/bits.js';
import { type ElementType, wordsOf } from '../types/element-type.js';
import { code, fn, list } from '../codegen/code.js';
import type { Access, Part, Width } from '../codegen/source.js';
import { accessor } from './accessor.js';
import type { Footprint } from './footprint.js';
import type { Packing } from './packing.js';
import { makeQuad, QUAD, quadOf, Range } from './range.js';

/** Elements side by side from the start of one buffer. */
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
    return code`${accessor(this.storage, access, 1)}(${index}, ${operands})`;
  }

  /** @internal */
  protected loader(): Part {
    const packing = packingOf(this.type);
    if (packing) return packing.loader(this.storage, this.type);
    const { statements, words } = loadWords(this.storage, 'i', wordsOf(this.type));
    return fn('load')`(i: u32) -> ${this.type} {
      ${statements}
      return ${this.type.traits.decode(words)};
    }`;
  }

  /** @internal */
  protected storer(owned: boolean): Part {
    const packing = packingOf(this.type);
    if (packing) return packing.storer(this.storage, this.type);
    return fn('store')`(i: u32, value: ${this.type}) {
      ${storeWords(this.storage, owned ? 'storeOwned' : 'store', 'i', this.type.traits.encode('value'))}
    }`;
  }

  /** @internal */
  protected override quadLoader(): Part {
    const { bytes, traits } = this.type;
    // Four elements take as many words as one takes bytes.
    const { statements, words } = loadWords(this.storage, 'quad', bytes);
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
      packingOf(type)?.packWords(type, values) ?? values.flatMap((value) => type.traits.encode(value));
    return fn('store_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      ${storeWords(this.storage, 'store', 'quad', words)}
    }`;
  }
}

const packingOf = (type: ElementType): Packing | undefined => bitsOf(type).traits.packing;

/** Record `index`, of `count` words, as the fewest aligned accesses. */
function accesses(index: string, count: number): { width: Width; indices: Part[] } {
  const width = count % 4 === 0 ? 4 : count % 2 === 0 ? 2 : 1;
  const pieces = count / width;
  return {
    width,
    indices: pieces === 1 ? [index] : times(pieces, (k) => code`${pieces}u * ${index} + ${k}u`),
  };
}

function loadWords(storage: Storage, index: string, count: number): { statements: Part; words: Part[] } {
  const { width, indices } = accesses(index, count);
  return {
    statements: indices.map((at, k) => code`let word${k} = ${accessor(storage, 'load', width)}(${at});`),
    words: times(count, (k) =>
      width === 1 ? `word${k}` : `word${Math.floor(k / width)}.${'xyzw'[k % width]}`,
    ),
  };
}

function storeWords(storage: Storage, access: Access, index: string, words: readonly Part[]): Part {
  const { width, indices } = accesses(index, words.length);
  return indices.map((at, k) => {
    const piece = list(words.slice(k * width, (k + 1) * width));
    return code`${accessor(storage, access, width)}(${at}, ${width === 1 ? piece : code`vec${width}u(${piece})`});`;
  });
}
