/** Finds a built-in function by its name. */
import type { Compilation } from '../core/compilation.js';
import { fail, refuse } from '../core/errors.js';
import type { Template } from '../core/type-names.js';
import { isScalarOrVector, scalar } from '../core/types.js';
import { derived, noOverload, runtimeValue, unifyTypes, type Value } from '../core/values.js';
import { ATOMICS } from './atomics.js';
import { BITS } from './bits.js';
import type { Builtin, Builtins } from './define.js';
import { GEOMETRY } from './geometry.js';
import { NUMERIC } from './numeric.js';
import { PACKING } from './packing.js';

const isBoolean = ({ type }: Value): boolean => isScalarOrVector(type) && type.kind === 'bool';

const across =
  (op: 'and' | 'or'): Builtin =>
  ({ code }, args) =>
    args.length === 1 && isBoolean(args[0])
      ? derived(scalar('bool'), [args[0].parts.reduce((a, b) => code.op(op, a, b))], args)
      : undefined;

const GENERAL: Builtins = {
  all: across('and'),
  any: across('or'),
  select({ code }, args) {
    if (args.length !== 3) return undefined;
    const { parts: conditions, isConst } = args[2];
    const values = unifyTypes(args.slice(0, 2), isConst);
    if (!values) return undefined;
    const [no, yes] = values;
    if (!isScalarOrVector(no.type) || !isBoolean(args[2]) || ![1, no.type.size].includes(conditions.length))
      return undefined;
    return derived(
      no.type,
      no.parts.map((x, k) => code.select(conditions[k % conditions.length], yes.parts[k], x)),
      args,
    );
  },
  arrayLength({ code, layout }, args) {
    const place = args.length === 1 ? args[0].target?.place : undefined;
    if (place?.in !== 'buffer') return undefined;
    return runtimeValue(scalar('u32'), [code.header(layout.windowField(place.binding, 'length'))]);
  },
};

const BUILTINS = new Map(
  Object.entries({ ...GENERAL, ...NUMERIC, ...GEOMETRY, ...BITS, ...PACKING, ...ATOMICS }),
);

const GPU_ONLY =
  /^((workgroup|storage)Barrier$|workgroupUniformLoad$|(subgroup|texture)[A-Z]|quad(Broadcast|Swap))/;

export function callBuiltin(
  compilation: Compilation,
  name: string,
  args: readonly Value[],
  template: Template,
): Value {
  const builtin =
    BUILTINS.get(name) ??
    (GPU_ONLY.test(name) ? refuse(`'${name}'`) : fail(`unresolved call target '${name}'`));
  if (template.length > 0 && name !== 'bitcast') fail(`'${name}' does not take template arguments`);
  return builtin(compilation, args, template) ?? noOverload(name, args);
}
