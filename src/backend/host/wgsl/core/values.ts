/** Values, and WGSL's automatic conversions between them. */
import { times } from '../../../../core/math.js';
import { foldConversion } from '../../ir/constant-folding.js';
import { constant, isConstant, type Kind, type Node } from '../../ir/program.js';
import { fail } from './errors.js';
import type { Reference } from './references.js';
import { isAbstract, kindsOf, scalar, type Sequence, type Type, withKind } from './types.js';

export interface Value {
  readonly type: Type;
  readonly parts: readonly Node[];
  /** Whether WGSL counts it as a constant expression, which is narrower than what folds. */
  readonly isConst: boolean;
  /** What a pointer points to. */
  readonly target?: Reference;
}

export const runtimeValue = (type: Type, parts: readonly Node[]): Value => ({ type, parts, isConst: false });

/** A result that is constant if all that it came from are. */
export const derived = (type: Type, parts: readonly Node[], from: readonly Value[]): Value => ({
  type,
  parts,
  isConst: from.every(({ isConst }) => isConst),
});

export const zeroOf = (type: Type): Value => ({
  type,
  parts: kindsOf(type).map((kind) => constant(kind, 0)),
  isConst: true,
});

export const slice = (value: Value, type: Type, start: number): Value =>
  derived(type, value.parts.slice(start, start + type.size), [value]);

/** The scalars of each element. */
export function elementsOf({ parts }: Value, { count, element: { size } }: Sequence): Node[][] {
  return times(count, (k) => parts.slice(k * size, (k + 1) * size));
}

export const typeNames = (values: readonly Value[]): string => values.map(({ type }) => type.name).join(', ');

export function noOverload(name: string, args: readonly Value[]): never {
  return fail(`no matching overload for '${name}(${typeNames(args)})'`);
}

const RANGES = {
  i32: [-(2n ** 31n), 2n ** 31n - 1n],
  u32: [0n, 2n ** 32n - 1n],
  'abstract-int': [-(2n ** 63n), 2n ** 63n - 1n],
};

/** Constant expressions may not overflow, nor be infinite or NaN. */
export function checkRepresentable(kind: Kind, value: number | bigint): void {
  if (kind === 'bool' || kind === 'f64' || kind === 'u64') return;
  const fits =
    kind === 'f32' || kind === 'abstract-float'
      ? Number.isFinite(kind === 'f32' ? Math.fround(Number(value)) : Number(value))
      : value >= RANGES[kind][0] && value <= RANGES[kind][1];
  if (!fits) fail(`value ${value} cannot be represented as '${kind}'`);
}

export function checkConst(value: Value): Value {
  if (value.isConst)
    for (const part of value.parts) checkRepresentable(part.kind, isConstant(part) ? part.value : NaN);
  return value;
}

const converts = (from: Kind | undefined, to: Kind | undefined): boolean =>
  from === to || (from === 'abstract-int' && to !== 'bool') || (from === 'abstract-float' && to === 'f32');

/** The value with abstract scalars turned into `kind`, if they can be. Otherwise it is returned as it is. */
export function toKind(value: Value, kind: Kind | undefined): Value {
  if (!kind || value.type.kind === kind || !converts(value.type.kind, kind)) return value;
  const parts = value.parts.map((part) => {
    checkRepresentable(kind, part.value);
    return foldConversion(kind, part);
  });
  return derived(withKind(value.type, kind), parts, [value]);
}

export function toType(value: Value, type: Type, what: string): Value {
  const converted = toKind(value, type.kind);
  return converted.type.name === type.name
    ? converted
    : fail(`${what} has type '${value.type.name}', expected '${type.name}'`);
}

export const concrete = (value: Value): Value =>
  isAbstract(value.type.kind) ? toKind(value, value.type.kind === 'abstract-int' ? 'i32' : 'f32') : value;

/** The values with one kind of scalar, or nothing if they have none in common. */
export function unify(values: readonly Value[], staysAbstract = true): Value[] | undefined {
  const kind = values.map(({ type }) => type.kind).reduce((a, b) => (converts(a, b) ? b : a));
  const unified = values.map((value) => toKind(value, kind));
  if (unified.some(({ type }) => type.kind !== kind)) return undefined;
  return staysAbstract ? unified : unified.map(concrete);
}

/** As `unify`, and they must have one shape too. */
export function unifyTypes(values: readonly Value[], staysAbstract = true): Value[] | undefined {
  const unified = unify(values, staysAbstract);
  return unified?.every(({ type }) => type.name === unified[0].type.name) ? unified : undefined;
}

const LITERAL = /^(?:0x([\da-f]*)(\.[\da-f]*)?(?:p([+-]?\d+))?|(\d*)(\.\d*)?(e[+-]?\d+)?)([iufh]?)$/;

export function literal(text: string): Value {
  const make = (kind: Kind, value: number | bigint): Value => {
    checkRepresentable(kind, value);
    return { type: scalar(kind), parts: [constant(kind, value)], isConst: true };
  };
  if (text === 'true' || text === 'false') return make('bool', Number(text === 'true'));
  const match: (string | undefined)[] = LITERAL.exec(text.toLowerCase()) ?? fail(`invalid literal '${text}'`);
  const [, hex, hexFraction = '', power, , fraction, exponent, suffix = ''] = match;
  const digits = text.slice(0, text.length - suffix.length);
  if (suffix === 'h') fail("'f16' type used without 'f16' extension enabled");
  if (!(hexFraction || power || fraction || exponent || suffix === 'f'))
    return make(suffix === 'i' ? 'i32' : suffix === 'u' ? 'u32' : 'abstract-int', BigInt(digits));
  const places = hexFraction.slice(1);
  const value =
    hex === undefined
      ? Number(digits)
      : Number(BigInt(`0x0${hex}${places}`)) * 16 ** -places.length * 2 ** Number(power ?? 0);
  return make(suffix === 'f' ? 'f32' : 'abstract-float', value);
}
