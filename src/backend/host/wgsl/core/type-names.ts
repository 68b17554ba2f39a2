/** The types that WGSL predeclares. */
import type { Kind } from '../../ir/program.js';
import { fail, refuse } from './errors.js';
import {
  atomic,
  isConstructible,
  isInteger,
  matrix,
  pointer,
  scalar,
  sequence,
  SPACES,
  type Type,
  vector,
} from './types.js';

/** A template's arguments, each read only once it is known what it should be. */
export interface Template {
  readonly length: number;
  type(index: number): Type;
  count(index: number): number;
  word(index: number): string;
}

const SUFFIXES: Partial<Record<string, Kind>> = { i: 'i32', u: 'u32', f: 'f32' };

/** The sizes in the name of a vector or a matrix type. */
export function shapeOf(name: string): { columns?: number; rows: number; suffix: string } | undefined {
  const match: (string | undefined)[] | null = /^(?:vec|mat([234])x)([234])([iufh]?)$/.exec(name);
  if (!match) return undefined;
  return { columns: match[1] ? Number(match[1]) : undefined, rows: Number(match[2]), suffix: match[3] ?? '' };
}

export function predeclaredType(name: string, template: Template): Type | undefined {
  const takes = (least: number, most = least): void => {
    if (template.length < least || template.length > most)
      fail(`'${name}' requires ${least} template arguments`);
  };
  const shape = shapeOf(name);
  if (name === 'f16' || shape?.suffix === 'h') fail("'f16' type used without 'f16' extension enabled");
  if (shape) {
    takes(shape.suffix ? 0 : 1);
    const suffixKind = SUFFIXES[shape.suffix];
    const { form, kind, name: element } = suffixKind ? scalar(suffixKind) : template.type(0);
    if (form !== 'scalar' || !kind || (shape.columns && kind !== 'f32'))
      fail(`'${name}' cannot hold '${element}'`);
    return shape.columns ? matrix(kind, shape.columns, shape.rows) : vector(kind, shape.rows);
  }
  switch (name) {
    case 'bool':
    case 'i32':
    case 'u32':
    case 'f32':
      takes(0);
      return scalar(name);
    case 'array': {
      takes(1, 2);
      const element = template.type(0);
      if (element.size === 0) fail(`'${element.name}' cannot be an element of an array`);
      return sequence('array', element, template.length > 1 ? template.count(1) : 0);
    }
    case 'atomic': {
      takes(1);
      const target = template.type(0);
      return target.form === 'scalar' && isInteger(target.kind)
        ? atomic(target)
        : fail("'atomic' only supports 'i32' or 'u32'");
    }
    case 'ptr': {
      takes(2, 3);
      const [word, target] = [template.word(0), template.type(1)];
      if (word === 'workgroup') refuse('workgroup memory');
      const space = SPACES.find((each) => each === word) ?? fail(`unresolved address space '${word}'`);
      if (space !== 'storage' && !isConstructible(target))
        fail(`'${target.name}' cannot be in '${space}' address space`);
      return pointer(space, target);
    }
    default:
      return /^(texture_|sampler(_comparison)?$)/.test(name) ? refuse(`'${name}'`) : undefined;
  }
}
