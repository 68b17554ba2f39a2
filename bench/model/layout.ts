/** WGSL's memory layout, for the types that a module declares its variables with. */
import type { AbstractElem, ExpressionElem, StructElem } from 'wesl/core';
import { roundUp } from '../../src/core/math.js';

export interface Layout {
  readonly size: number;
  readonly align: number;
  /** What an index selects, in an array or a vector. */
  readonly element?: Layout;
  /** The members of a struct, or the components of a vector. */
  readonly members?: Readonly<Record<string, { readonly offset: number; readonly layout: Layout }>>;
}

const WORD: Layout = { size: 4, align: 4 };

export const strideOf = ({ size, align }: Layout): number => roundUp(size, align);

export function layoutOf(type: ExpressionElem, declarations: readonly AbstractElem[]): Layout {
  const name =
    type.kind === 'type' ? type.name.originalName : type.kind === 'ref' ? type.ident.originalName : '';
  if (['u32', 'i32', 'f32', 'bool', 'atomic'].includes(name)) return WORD;
  if (/^vec[234][uif]?$/.test(name)) return vectorOf(Number(name[3]));
  if (name === 'array' && type.kind === 'type' && type.templateParams) {
    const element = layoutOf(type.templateParams[0], declarations);
    const count = type.templateParams.at(1);
    const length = count?.kind === 'literal' ? parseInt(count.value) : 0;
    return { size: length * strideOf(element), align: element.align, element };
  }
  const struct = declarations.find((each) => each.kind === 'struct' && each.name.ident.originalName === name);
  if (struct) return structOf(struct as StructElem, declarations);
  throw new Error(`The model does not know the layout of the type '${name}'.`);
}

function vectorOf(length: number): Layout {
  const members = Object.fromEntries([...'xyzw'].map((name, k) => [name, { offset: 4 * k, layout: WORD }]));
  return { size: 4 * length, align: length === 2 ? 8 : 16, element: WORD, members };
}

function structOf(struct: StructElem, declarations: readonly AbstractElem[]): Layout {
  const members: Record<string, { offset: number; layout: Layout }> = {};
  let [end, align] = [0, 4];
  for (const { name, typeRef } of struct.members) {
    const layout = layoutOf(typeRef, declarations);
    members[name.name] = { offset: roundUp(end, layout.align), layout };
    end = members[name.name].offset + layout.size;
    align = Math.max(align, layout.align);
  }
  return { size: roundUp(end, align), align, members };
}
