import type { FnElem } from 'wesl/core';
import { Builder } from '../../ir/builder.js';
import type { Layout } from '../../ir/layout.js';
import type { Routine } from '../../ir/program.js';
import { checkLimit, CompileError, fail } from './errors.js';
import type { Reference } from './references.js';
import type { Type } from './types.js';
import type { Value } from './values.js';

export interface UserFunction {
  readonly source: FnElem;
  readonly parameters: readonly Type[];
  readonly returns: Type;
  /** Checks the arguments, and writes the call. */
  call(args: readonly Value[]): Value;
  /** Compiles it on its own, once. */
  routine(): Routine;
  /** Makes sure that its body has been checked. */
  check(): void;
}

/** What a name stands for. */
export type Meaning = Value | Reference | Type | UserFunction;

class Scope {
  private readonly names = new Map<string, Meaning | (() => Meaning)>();

  constructor(private readonly outer?: Scope) {}

  /** A function is run on first use, as module-scope declarations may come in any order. */
  declare(name: string, meaning: Meaning | (() => Meaning)): void {
    if (this.names.has(name)) fail(`redeclaration of '${name}'`);
    this.names.set(name, meaning);
  }

  find(name: string): Meaning | undefined {
    const entry = this.names.get(name);
    if (typeof entry !== 'function') return entry ?? this.outer?.find(name);
    this.names.set(name, () => fail(`cyclic dependency found at '${name}'`));
    const meaning = entry();
    this.names.set(name, meaning);
    return meaning;
  }
}

/** The state of compiling one kernel. */
export class Compilation {
  readonly globals = new Scope();
  scope = this.globals;
  code = new Builder();
  /** A measure of the time and the code spent so far. */
  work = 0;
  private depth = 0;

  constructor(
    readonly text: string,
    readonly layout: Layout,
    readonly arraysInMemory: boolean,
  ) {}

  spend(work: number): void {
    checkLimit('work', (this.work += work), 'a number of operations, after inlining,');
  }

  /** Runs `compile`, and blames `source` for an error that nothing within it was blamed for. */
  at<Result>(source: { readonly start: number }, compile: () => Result): Result {
    try {
      checkLimit('depth', ++this.depth, 'nesting with a depth');
      this.spend(1);
      return compile();
    } catch (error) {
      if (error instanceof CompileError) error.offset ??= source.start;
      throw error;
    } finally {
      this.depth--;
    }
  }

  /** Runs `compile` in a new scope. */
  within<Result>(outer: Scope, compile: () => Result): Result {
    const { scope } = this;
    this.scope = new Scope(outer);
    const result = this.code.scoped(compile);
    this.scope = scope;
    return result;
  }

  /** Runs `compile` with its code going to a new builder. */
  apart<Result>(compile: (code: Builder) => Result): Result {
    const { code } = this;
    const result = compile((this.code = new Builder()));
    this.code = code;
    return result;
  }
}
