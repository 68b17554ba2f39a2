import { checkIndices } from '../../iterators/permute.js';
import type { CallOptions } from '../../src/api/context.js';
import type { Part } from '../../src/codegen/source.js';
import { checkOptions } from '../../src/core/arguments.js';
import { type Call, runCall } from '../../src/call/call.js';
import type { Bound } from '../../src/functors/bind.js';
import { commonExtent, matchOutput } from '../../src/ranges/extent.js';
import { checkElements, checkRange, type Extent, type Range } from '../../src/ranges/range.js';
import { type Scalar, toOperand } from '../../src/ranges/scalar.js';
import type { ElementType, TypedValue } from '../../src/types/element-type.js';
import type { Uses } from '../../src/call/uses.js';
import { functorArgument } from './functor-argument.js';

/** @internal Checks an algorithm's arguments one by one, and remembers each for `runCall`. */
export class Arguments {
  private readonly reads: Record<string, Range> = {};
  private readonly writes: Record<string, Range> = {};
  private readonly others: Part[] = [];
  private readonly names = new Map<Range, string>();

  /** `known` lists the options besides `on`. */
  constructor(
    readonly call: string,
    private readonly options: CallOptions,
    known: readonly string[] = [],
  ) {
    checkOptions(call, options, [...known, 'on']);
  }

  /** A range that is only read. */
  input(name: string, value: unknown, type?: ElementType): Range {
    return (this.reads[name] = this.range(name, value, 'read', type));
  }

  /** A range of `u32` or `i32` that is only read. */
  indices(name: string, value: unknown): Range {
    const range = this.input(name, value);
    checkIndices(this.call, range, name);
    return range;
  }

  /** A range that is only written. */
  output(name: string, value: unknown, type?: ElementType): Range {
    return (this.writes[name] = this.range(name, value, 'write', type));
  }

  /** A range that is changed in place. */
  mutable(name: string, value: unknown, type?: ElementType): Range {
    return (this.writes[name] = this.range(name, value, 'read write', type));
  }

  /** A user's functor, whose `callee` is the WGSL function to call. A `resultType` of `'value'` accepts any, but not none. */
  functor(
    name: string,
    value: unknown,
    argumentTypes: readonly ElementType[],
    resultType?: ElementType | 'value',
  ): Bound {
    const bound = functorArgument(this.call, name, value, argumentTypes, resultType);
    this.use(bound.callee);
    return bound;
  }

  operand(name: string, value: unknown, type: ElementType): TypedValue | Scalar {
    return this.use(toOperand(this.call, name, type, value));
  }

  /** Anything else that kernels will mention, and that may refer to memory. */
  use<Used extends Part>(part: Used): Used {
    this.others.push(part);
    return part;
  }

  /** The length of checked `inputs` that are walked together, and of an `output` with an element for each. */
  extent(inputs: readonly (Range | undefined)[], output?: Range): Extent {
    const named = inputs
      .filter((range) => range !== undefined)
      .map((range) => [this.nameOf(range), range] as const);
    const extent = commonExtent(this.call, named);
    if (!output) return extent;
    return extent.deviceLength
      ? matchOutput(this.call, extent, output)
      : commonExtent(this.call, [named[0], [this.nameOf(output), output]]);
  }

  nameOf(range: Range): string {
    return this.names.get(range) ?? 'input';
  }

  /** Makes the call with the arguments checked so far, and returns what `body` returns. */
  run<Result>(body: (call: Call) => Result, rules?: Pick<Uses, 'inPlace' | 'replaces'>): Result {
    const { reads, writes, others, options } = this;
    return runCall(this.call, { reads, writes, others, on: options.on, ...rules }, body);
  }

  private range(
    name: string,
    value: unknown,
    access: 'read' | 'write' | 'read write',
    type?: ElementType,
  ): Range {
    const range = checkRange(this.call, name, value, access);
    if (type) checkElements(this.call, name, range, type);
    if (!this.names.has(range)) this.names.set(range, name);
    return range;
  }
}

/** @internal An output may be exactly an input. */
export const IN_PLACE = { inPlace: 'exact' } as const;

/** @internal Every element of the output is replaced. */
export const OVERWRITES = { replaces: true } as const;

/** @internal */
export const OVERWRITES_IN_PLACE = { inPlace: 'exact', replaces: true } as const;
