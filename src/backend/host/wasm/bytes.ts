/** Writes the primitives of WebAssembly's binary format. */
export class Bytes {
  readonly data: number[] = [];

  put(...bytes: number[]): this {
    for (const byte of bytes) this.data.push(byte);
    return this;
  }

  unsigned(value: number): this {
    for (; value >= 0x80; value >>>= 7) this.data.push((value & 0x7f) | 0x80);
    return this.put(value);
  }

  signed(value: number): this {
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.data.push((value & 0x7f) | 0x80);
    return this.put(value & 0x7f);
  }

  /** A count, then each item. */
  list<T>(items: readonly T[], write: (item: T, index: number) => unknown): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }

  /** Bytes after their length, as sections and function bodies are. */
  sized({ data }: Bytes): this {
    return this.list(data, (byte) => this.data.push(byte));
  }

  name(ascii: string): this {
    return this.list(ascii.split(''), (character) => this.put(character.charCodeAt(0)));
  }
}
