import { times } from '../../../core/math.js';
import type { Builder } from '../ir/builder.js';
import type { Node } from '../ir/program.js';
import { fail } from './core/errors.js';
import { shapeOf } from './core/type-names.js';
import {
  isAbstract,
  isConstructible,
  isScalarOrVector,
  matrix,
  sequence,
  type Type,
  vector,
  withKind,
} from './core/types.js';
import {
  checkRepresentable,
  derived,
  noOverload,
  toKind,
  toType,
  typeNames,
  unify,
  unifyTypes,
  type Value,
  zeroOf,
} from './core/values.js';

/** `type(args)` */
export function construct(code: Builder, type: Type, args: readonly Value[]): Value {
  if (!isConstructible(type)) fail(`type '${type.name}' is not constructible`);
  if (args.length === 0) return zeroOf(type);
  return derived(type, partsOf(code, type, args) ?? noOverload(type.name, args), args);
}

function partsOf(code: Builder, type: Type, args: readonly Value[]): readonly Node[] | undefined {
  const { kind } = type;
  const [first] = args;
  if (type.form === 'struct' || type.form === 'array') {
    const wanted =
      type.form === 'struct'
        ? type.members.map((member) => member.type)
        : times(type.count, () => type.element);
    if (args.length !== wanted.length)
      fail(`'${type.name}' takes ${wanted.length} values, found ${args.length}`);
    return args.flatMap((arg, k) => toType(arg, wanted[k], `value ${k + 1} for '${type.name}'`).parts);
  }
  if (!kind) return undefined;
  if (args.length === 1 && withKind(first.type, kind).name === type.name) {
    if (first.type.kind === 'abstract-int')
      for (const { value } of first.parts) checkRepresentable(kind, value);
    return first.parts.map((part) => code.convert(kind, part));
  }
  const pieces = args.map((arg) => toKind(arg, kind));
  const parts = pieces.flatMap((piece) => piece.parts);
  if (pieces.some((piece) => piece.type.kind !== kind || !isScalarOrVector(piece.type))) return undefined;
  if (type.form === 'vector' && parts.length === 1) return times(type.size, () => parts[0]);
  const allOfSize = (size: number): boolean => pieces.every((piece) => piece.type.size === size);
  if (type.form === 'matrix' && !allOfSize(1) && !allOfSize(type.element.size)) return undefined;
  return parts.length === type.size ? parts : undefined;
}

/** The type that `array(…)`, `vec2(…)` or `mat2x2(…)` takes from its arguments, if `name` is one of those. */
export function inferredType(name: string, args: readonly Value[]): Type | undefined {
  if (name === 'array') {
    const elements = args.length > 0 ? unifyTypes(args) : undefined;
    if (!elements) fail(`cannot infer common array element type from (${typeNames(args)})`);
    return sequence('array', elements[0].type, args.length);
  }
  const shape = shapeOf(name);
  if (!shape || shape.suffix) return undefined;
  if (args.length === 0 && !shape.columns) return vector('abstract-int', shape.rows);
  const kind = (args.length > 0 ? unify(args)?.[0].type.kind : undefined) ?? noOverload(name, args);
  if (!shape.columns) return vector(kind, shape.rows);
  return matrix(isAbstract(kind) ? 'abstract-float' : 'f32', shape.columns, shape.rows);
}
