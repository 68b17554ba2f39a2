/** Ways to define built-in functions. Each gives nothing back if no overload takes the arguments. */
import { times } from '../../../../core/math.js';
import type { Builder } from '../../ir/builder.js';
import { isFloat, type Kind, type Node } from '../../ir/program.js';
import type { Compilation } from '../core/compilation.js';
import type { Template } from '../core/type-names.js';
import { isScalarOrVector, type Type } from '../core/types.js';
import { concrete, derived, toKind, unifyTypes, type Value } from '../core/values.js';

export type Builtin = (
  compilation: Compilation,
  args: readonly Value[],
  template: Template,
) => Value | undefined;

export type Builtins = Record<string, Builtin>;

export type Domain = 'float' | 'numeric' | 'signed' | 'integer';

const ACCEPTS: Record<Domain, (kind: Kind) => boolean> = {
  float: isFloat,
  numeric: (kind) => kind !== 'bool',
  signed: (kind) => kind !== 'bool' && kind !== 'u32',
  integer: (kind) => kind === 'i32' || kind === 'u32',
};

/** `count` scalars or vectors of one type in `domain`. */
export function alike(domain: Domain, count: number, args: readonly Value[]): Value[] | undefined {
  if (args.length !== count) return undefined;
  const values = unifyTypes(
    domain === 'float' ? args.map((arg) => toKind(arg, 'abstract-float')) : args,
    domain !== 'integer',
  );
  const type = values?.[0].type;
  return type?.kind && isScalarOrVector(type) && ACCEPTS[domain](type.kind) ? values : undefined;
}

/** The same function of each component. */
export function componentwise(
  domain: Domain,
  count: number,
  apply: (code: Builder, ...x: Node[]) => Node,
): Builtin {
  return ({ code }, args) => {
    const values = alike(domain, count, args);
    if (!values) return undefined;
    const [{ type }] = values;
    return derived(
      type,
      times(type.size, (k) => apply(code, ...values.map(({ parts }) => parts[k]))),
      args,
    );
  };
}

/** A function with one signature. */
export function fixed(
  parameters: readonly Type[],
  returns: Type,
  apply: (code: Builder, ...args: (readonly Node[])[]) => Node[],
): Builtin {
  return ({ code }, args) => {
    if (args.length !== parameters.length) return undefined;
    const values = args.map((arg, k) => concrete(toKind(arg, parameters[k].kind)));
    if (values.some(({ type }, k) => type.name !== parameters[k].name)) return undefined;
    return derived(returns, apply(code, ...values.map(({ parts }) => parts)), args);
  };
}
