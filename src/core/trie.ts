/** Values by a sequence of tokens. Looking one up builds no string and, along the last path taken, hashes nothing. */
export class Trie<Value> {
  value?: Value;
  private lastToken: unknown;
  private lastChild?: Trie<Value>;
  private children?: Map<unknown, Trie<Value>>;

  /** The node for `tokens`, which is made if it is missing. */
  static find<Value>(root: Trie<Value>, tokens: readonly unknown[]): Trie<Value> {
    let node = root;
    for (const token of tokens)
      node = node.lastChild && node.lastToken === token ? node.lastChild : node.turn(token);
    return node;
  }

  private turn(token: unknown): Trie<Value> {
    if (this.lastChild) (this.children ??= new Map()).set(this.lastToken, this.lastChild);
    this.lastToken = token;
    return (this.lastChild = this.children?.get(token) ?? new Trie());
  }
}
