/** For each binding, the header holds these words, which say what part of its buffer is in linear memory. */
const WINDOW_FIELDS = ['address', 'first', 'last', 'length'] as const;

export type WindowField = (typeof WINDOW_FIELDS)[number];

/**
 * What a kernel keeps at the start of linear memory: its parameters, a record for each binding, then constants and
 * large variables. WGSL has no recursion, so a variable needs only one place.
 */
export class Layout {
  bytes = 0;
  /** Set if invocations must run one after another, as they use atomics or share the place of a variable. */
  isOrdered = false;
  readonly constants: { readonly address: number; readonly words: Uint32Array }[] = [];
  /** For each binding, the elements of zeros needed on each side of its window. */
  readonly margins: number[];
  private readonly addresses = new Map<string, number>();

  constructor(
    private readonly parameterWords: number,
    bindings: number,
  ) {
    this.margins = Array<number>(bindings).fill(0);
    this.reserve(parameterWords + WINDOW_FIELDS.length * bindings);
  }

  /**
   * `address` is that of element `first`, where the margin before the window begins. `last` is the window's last
   * element, counted from there. `length` is the whole buffer's.
   */
  windowField(binding: number, field: WindowField): number {
    return 4 * (this.parameterWords + WINDOW_FIELDS.length * binding + WINDOW_FIELDS.indexOf(field));
  }

  reserve(words: number): number {
    const address = this.bytes;
    this.bytes += 16 * Math.ceil(words / 4);
    return address;
  }

  constant(words: readonly number[]): number {
    const key = words.join();
    let address = this.addresses.get(key);
    if (address === undefined) {
      this.addresses.set(key, (address = this.reserve(words.length)));
      // Neighbouring constants are copied into place together.
      const last = this.constants.at(-1);
      const earlier =
        last && last.address + last.words.byteLength === address ? this.constants.pop() : undefined;
      this.constants.push({
        address: earlier?.address ?? address,
        words: Uint32Array.from([...(earlier?.words ?? []), ...words]),
      });
    }
    return address;
  }
}
