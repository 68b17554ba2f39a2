/** A map that remembers which entries were used last and what each weighs. It shrinks only when trimmed. */
export class Lru<Key, Value> {
  weight = 0;
  private readonly entries = new Map<Key, { value: Value; weight: number; used: number }>();
  private clock = 0;

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.used = this.clock++;
    return entry?.value;
  }

  set(key: Key, value: Value, weight: number): void {
    this.delete(key);
    this.entries.set(key, { value, weight, used: this.clock++ });
    this.weight += weight;
  }

  delete(key: Key): void {
    this.weight -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }

  keys(): Iterable<Key> {
    return this.entries.keys();
  }

  /** Evicts the least recently used entries until both bounds hold. */
  trim(maxWeight: number, maxEntries: number, evicted?: (value: Value) => void): void {
    const fits = (): boolean => this.weight <= maxWeight && this.entries.size <= maxEntries;
    if (fits()) return;
    for (const [key, { value }] of [...this.entries].sort(([, a], [, b]) => a.used - b.used)) {
      this.delete(key);
      evicted?.(value);
      if (fits()) return;
    }
  }
}
