/** WGSL's types. A value of any of them is a flat list of scalars, and two types are the same if their names are. */
import { times } from '../../../../core/math.js';
import type { Kind } from '../../ir/program.js';
import { checkLimit } from './errors.js';

export const SPACES = ['function', 'private', 'storage', 'uniform'] as const;

export type Space = (typeof SPACES)[number];

interface Member {
  readonly name: string;
  readonly type: Type;
  /** The number of scalars before it. */
  readonly start: number;
}

interface Common {
  readonly name: string;
  /** The number of scalars. */
  readonly size: number;
  /** The kind of every scalar, if the type fixes one. */
  readonly kind?: Kind;
}

/** A matrix's elements are its columns. An array with a `count` of 0 has a length set at run time. */
export interface Sequence extends Common {
  readonly form: 'vector' | 'matrix' | 'array';
  readonly element: Type;
  readonly count: number;
}

export type Type =
  | Sequence
  | (Common & { readonly form: 'scalar' | 'void' })
  | (Common & { readonly form: 'struct'; readonly members: readonly Member[] })
  | (Common & { readonly form: 'atomic'; readonly target: Type })
  | (Common & { readonly form: 'pointer'; readonly target: Type; readonly space: Space });

export const VOID: Type = { form: 'void', name: 'no value', size: 0 };

export const scalar = (kind: Kind): Type => ({ form: 'scalar', name: kind, size: 1, kind });

export function sequence(form: Sequence['form'], element: Type, count: number): Sequence {
  const { kind, size } = element;
  checkLimit('scalars', size * count, 'types with a number of scalars');
  const name =
    form === 'array'
      ? `array<${element.name}${count > 0 ? `, ${count}` : ''}>`
      : `${form === 'vector' ? `vec${count}` : `mat${count}x${size}`}<${kind ?? ''}>`;
  return { form, name, size: size * count, kind, element, count };
}

/** A scalar if `count` is 1. */
export const vector = (kind: Kind, count: number): Type =>
  count === 1 ? scalar(kind) : sequence('vector', scalar(kind), count);

export const matrix = (kind: Kind, columns: number, rows: number): Sequence =>
  sequence('matrix', vector(kind, rows), columns);

export function struct(name: string, fields: readonly (readonly [string, Type])[]): Type {
  let size = 0;
  const members = fields.map(([name, type]) => ({ name, type, start: (size += type.size) - type.size }));
  checkLimit('scalars', size, 'types with a number of scalars');
  return { form: 'struct', name, size, members };
}

export const atomic = (target: Type): Type => ({
  form: 'atomic',
  name: `atomic<${target.name}>`,
  size: 1,
  target,
});

export const pointer = (space: Space, target: Type): Type => ({
  form: 'pointer',
  name: `ptr<${space}, ${target.name}>`,
  size: 0,
  target,
  space,
});

export const isAbstract = (kind?: Kind): boolean => kind === 'abstract-int' || kind === 'abstract-float';

export const isInteger = (kind?: Kind): boolean =>
  kind === 'i32' || kind === 'u32' || kind === 'abstract-int';

export const isScalarOrVector = ({ form }: Type): boolean => form === 'scalar' || form === 'vector';

/** Whether values of it can be made, loaded and stored. */
export const isConstructible = (type: Type): boolean =>
  'element' in type
    ? type.count > 0 && isConstructible(type.element)
    : type.form === 'struct'
      ? type.members.every((member) => isConstructible(member.type))
      : type.form === 'scalar';

/** The same shape, of other scalars. */
export function withKind(type: Type, kind: Kind): Type {
  if (type.kind === kind || type.kind === undefined) return type;
  return 'element' in type ? sequence(type.form, withKind(type.element, kind), type.count) : scalar(kind);
}

/** The kind of each scalar. */
export function kindsOf(type: Type): Kind[] {
  if (type.kind) return Array<Kind>(type.size).fill(type.kind);
  if (type.form === 'struct') return type.members.flatMap((member) => kindsOf(member.type));
  if (type.form === 'atomic') return kindsOf(type.target);
  if (!('element' in type)) return [];
  const kinds = kindsOf(type.element);
  return times(type.count, () => kinds).flat();
}
