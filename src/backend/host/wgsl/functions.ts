import type { FnElem } from 'wesl/core';
import type { Intrinsic } from '../../../codegen/source.js';
import type { Node, Routine } from '../ir/program.js';
import type { Compilation, UserFunction } from './core/compilation.js';
import { declaredName } from './declarations.js';
import { fail } from './core/errors.js';
import { typeOf } from './expressions.js';
import { INTRINSICS } from './intrinsics.js';
import { atAddress } from './core/references.js';
import { NEXT, statements } from './statements.js';
import { isConstructible, kindsOf, type Type, VOID } from './core/types.js';
import { runtimeValue, toType, type Value, zeroOf } from './core/values.js';

/** A function is inlined until its copies have cost this much work, and always if it is tiny. */
const INLINING_BUDGET = 12_000;
const TINY = 64;

/** A real call passes at most this many scalars. */
const MAX_PASSED = 256;

/** A function of the module. Its body is checked as it is inlined, or on its own if it never is. */
export class WgslFunction implements UserFunction {
  readonly parameters: readonly Type[];
  readonly returns: Type;
  private readonly name: string;
  private compiled?: Routine;
  private copies = 0;
  private spent = 0;
  private active = false;

  constructor(
    private readonly compilation: Compilation,
    readonly source: FnElem,
    private readonly intrinsic?: Intrinsic,
  ) {
    this.name = source.name.ident.originalName;
    this.parameters = source.params.map(({ name }) =>
      typeOf(compilation, name.typeRef ?? fail('a parameter needs a type')),
    );
    this.returns = source.returnType ? typeOf(compilation, source.returnType) : VOID;
    if (source.returnType && !isConstructible(this.returns))
      fail(`a function cannot return '${this.returns.name}'`);
  }

  call(given: readonly Value[]): Value {
    const { name, parameters, returns } = this;
    const { code } = this.compilation;
    if (given.length !== parameters.length)
      fail(`'${name}' takes ${parameters.length} arguments, found ${given.length}`);
    const args = given.map((arg, k) => toType(arg, parameters[k], `argument ${k + 1} of '${name}'`));
    if (this.active) fail(`cyclic dependency found at '${name}'`);
    if (!code.reachable) {
      this.check();
      return runtimeValue(returns, zeroOf(returns).parts);
    }
    if (this.intrinsic)
      return runtimeValue(
        returns,
        INTRINSICS[this.intrinsic](
          code,
          args.flatMap(({ parts }) => parts),
        ),
      );
    return runtimeValue(
      returns,
      this.isWorthCalling
        ? code.call(
            this.routine(),
            args.flatMap(({ parts }) => parts),
          )
        : this.inline(args),
    );
  }

  check(): void {
    if (this.copies === 0 && !this.intrinsic) this.routine();
  }

  routine(): Routine {
    return (this.compiled ??= this.compilation.apart((code) => {
      const variables = this.parameters.map((type) => kindsOf(type).map((kind) => code.variable(kind)));
      // A function of pointers is only ever checked this way, so they need not point anywhere.
      const args = this.parameters.map((type, k) => ({
        ...runtimeValue(
          type,
          variables[k].map((variable) => code.get(variable)),
        ),
        target: type.form === 'pointer' ? atAddress(type.target, type.space, 0) : undefined,
      }));
      return code.finish(variables.flat(), this.inline(args));
    }));
  }

  private get isWorthCalling(): boolean {
    const { parameters, returns, spent, copies } = this;
    if (spent < INLINING_BUDGET || spent < TINY * copies || parameters.some(({ form }) => form === 'pointer'))
      return false;
    return parameters.reduce((sum, { size }) => sum + size, returns.size) <= MAX_PASSED;
  }

  private inline(args: readonly Value[]): Node[] {
    const { compilation, source, returns: type } = this;
    const { code, work } = compilation;
    this.active = true;
    const parts = compilation.within(compilation.globals, () => {
      source.params.forEach((parameter, k) => {
        compilation.at(parameter, () => {
          compilation.scope.declare(declaredName(parameter), { ...args[k], isConst: false });
        });
      });
      const results = kindsOf(type).map((kind) => code.variable(kind));
      code.block((label) => {
        const endings = statements(compilation, source.body.body, { return: { label, type, results } });
        if (endings & NEXT && type !== VOID)
          compilation.at({ start: source.end - 1 }, () => fail('missing return at end of function'));
      });
      return results.map((result) => code.get(result));
    });
    this.active = false;
    this.copies++;
    this.spent += compilation.work - work;
    return parts;
  }
}
