import { Parameter } from './parameter.js';
import { isList, type Part, type Source, sourcesIn } from './source.js';

/** Memory that a kernel can bind. */
export class Bindable implements Source {
  /** `maxWidth` is the widest access that the size allows, in words. */
  constructor(readonly maxWidth: number) {}

  parts(): readonly Part[] {
    return ['buffer', this.maxWidth];
  }

  emit(): string {
    throw new TypeError('A buffer is reached through an accessor.');
  }
}

const OPEN = Symbol();
const CLOSE = Symbol();
const AGAIN = Symbol();

/**
 * Splits a kernel's arguments into what shapes its code (`key`) and what only feeds it. Equal keys mean equal
 * code, with parameters and buffers in matching positions.
 */
export class Signature<Buffer extends Bindable> {
  readonly key: unknown[] = [];
  readonly parameters: Parameter[] = [];
  readonly buffers: Buffer[] = [];
  /** Each distinct source, in the order that they were met. */
  readonly sources: Source[] = [];

  /** `identity` tells this kernel from others that take the same `args`. */
  constructor(
    identity: Part,
    private readonly args: Readonly<Record<string, Part>>,
  ) {
    this.add([identity, Object.keys(args), Object.values(args)]);
  }

  /** The name of the argument that leads to `buffer`. Of several, it is the first that leads to the fewest other buffers. */
  roleOf(buffer: Bindable): string | undefined {
    const roles = Object.entries(this.args).flatMap(([name, part]) => {
      const buffers = sourcesIn(part).filter((source) => source instanceof Bindable);
      return buffers.includes(buffer) ? { name, count: buffers.length } : [];
    });
    return roles.sort((a, b) => a.count - b.count).at(0)?.name;
  }

  private add(part: Part): void {
    if (isList(part)) {
      this.key.push(OPEN);
      for (const item of part) this.add(item);
      this.key.push(CLOSE);
    } else if (typeof part === 'object') {
      this.addSource(part);
    } else {
      // Element types, the only sources that are functions, are interned and hold nothing, so each is its own token.
      this.key.push(part);
    }
  }

  private addSource(source: Source): void {
    const earlier = this.sources.indexOf(source);
    if (earlier >= 0) {
      this.key.push(AGAIN, earlier);
      return;
    }
    this.sources.push(source);
    if (source instanceof Parameter) this.parameters.push(source);
    else if (source instanceof Bindable) this.buffers.push(source as Buffer);
    this.add(source.parts());
  }
}
