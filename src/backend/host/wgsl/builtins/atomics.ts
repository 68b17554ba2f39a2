/** Invocations run one after another, so an atomic is an ordinary word. */
import type { Builder } from '../../ir/builder.js';
import type { Node, Operation } from '../../ir/program.js';
import { read, write } from '../core/references.js';
import { scalar, struct, type Type, VOID } from '../core/types.js';
import { runtimeValue, toKind, type Value } from '../core/values.js';
import type { Builtin, Builtins } from './define.js';

interface Outcome {
  readonly stored?: Node;
  /** The old value unless given. */
  readonly result?: Value;
}

function atomic(
  count: number,
  apply: (code: Builder, old: Node, operands: Node[], type: Type) => Outcome,
): Builtin {
  return ({ code, layout }, args) => {
    const cell = args.length === count + 1 ? args[0].target : undefined;
    if (cell?.type.form !== 'atomic') return undefined;
    const type = cell.type.target;
    const operands = args.slice(1).map((arg) => toKind(arg, type.kind));
    if (operands.some((operand) => operand.type.name !== type.name)) return undefined;
    layout.isOrdered = true;
    const old = read(code, cell);
    const { stored, result } = apply(
      code,
      old[0],
      operands.map(({ parts }) => parts[0]),
      type,
    );
    if (stored) write(code, cell, [stored]);
    return result ?? runtimeValue(type, old);
  };
}

const modify = (op: Operation): Builtin => atomic(1, (code, old, [x]) => ({ stored: code.op(op, old, x) }));

export const ATOMICS: Builtins = {
  atomicLoad: atomic(0, () => ({})),
  atomicStore: atomic(1, (_code, _old, [x]) => ({ stored: x, result: runtimeValue(VOID, []) })),
  atomicExchange: atomic(1, (_code, _old, [x]) => ({ stored: x })),
  atomicAdd: modify('add'),
  atomicSub: modify('sub'),
  atomicMin: modify('min'),
  atomicMax: modify('max'),
  atomicAnd: modify('and'),
  atomicOr: modify('or'),
  atomicXor: modify('xor'),
  atomicCompareExchangeWeak: atomic(2, (code, old, [expected, x], type) => {
    const exchanged = code.op('eq', old, expected);
    const resultType = struct(`__atomic_compare_exchange_result_${type.name}`, [
      ['old_value', type],
      ['exchanged', scalar('bool')],
    ]);
    return { stored: code.select(exchanged, x, old), result: runtimeValue(resultType, [old, exchanged]) };
  }),
};
