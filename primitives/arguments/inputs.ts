import { checkOptions } from '../../src/core/arguments.js';
import { type Call, type CallOptions, runQuery } from '../../src/call/call.js';
import { checkRange, type Range } from '../../src/ranges/range.js';
import type { Part } from '../../src/codegen/source.js';

/** @internal The part of `Arguments` that serves an algorithm with no outputs, which then loads none of the rest. */
export class Inputs {
  protected readonly reads: Record<string, Range> = {};
  protected readonly others: Part[] = [];

  /** `known` lists the options besides `on`. */
  constructor(
    readonly call: string,
    protected readonly options: CallOptions,
    known: readonly string[] = [],
  ) {
    checkOptions(call, options, [...known, 'on']);
  }

  /** A range that is only read. */
  input(name: string, value: unknown): Range {
    return (this.reads[name] = checkRange(this.call, name, value, 'read'));
  }

  /** Anything else that kernels will mention, and that may refer to memory. */
  use<Used extends Part>(part: Used): Used {
    this.others.push(part);
    return part;
  }

  run<Result>(body: (call: Call) => Result): Result {
    const { reads, others, options } = this;
    return runQuery(this.call, { reads, others, on: options.on }, body);
  }
}
