/** Writes the primitives of WebAssembly's binary format. */
export class Bytes {
  data: number[] = [];

  put(...bytes: number[]): this {
    this.data.push(...bytes);
    return this;
  }

  unsigned(value: number): this {
    for (; value >= 0x80; value >>>= 7) this.data.push((value & 0x7f) | 0x80);
    this.data.push(value);
    return this;
  }

  signed(value: number): this {
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.data.push((value & 0x7f) | 0x80);
    return this.put(value & 0x7f);
  }

  /** A 64-bit integer, given its bits, in the longest form. */
  signed64(bits: bigint): this {
    const value = BigInt.asIntN(64, bits);
    for (let k = 0n; k < 10n; k++) this.data.push(Number((value >> (7n * k)) & 0x7fn) | (k < 9n ? 0x80 : 0));
    return this;
  }

  /** A count, then each item. */
  list<T>(items: readonly T[], write: (item: T, index: number) => unknown): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }

  /** Bytes after their length, as sections and function bodies are. */
  sized({ data }: Bytes): this {
    this.data = this.unsigned(data.length).data.concat(data);
    return this;
  }

  name(ascii: string): this {
    return this.list(ascii.split(''), (character) => this.put(character.charCodeAt(0)));
  }
}
