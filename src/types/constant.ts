/** Values as WGSL constant expressions. */
import { code, list } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import { type ElementType, widen } from './element-type.js';

function spellScalar(type: ElementType, view: DataView, offset: number): string | undefined {
  const word = (at: number): string => `0x${view.getUint32(offset + at, true).toString(16)}u`;
  if (type.bytes === 8) return `vec2u(${word(0)}, ${word(4)})`;
  const value = type.traits.read(view, offset) as number | boolean;
  if (typeof value === 'boolean') return String(value);
  if (!Number.isFinite(value)) return undefined;
  const { name } = widen(type);
  // The magnitude of the lowest i32 is no i32, so a negative number cannot take a suffix.
  if (value < 0 || Object.is(value, -0)) return `${name}(-${-value}${name === 'f32' ? 'f' : ''})`;
  return `${value}${name[0]}`;
}

function spellAt(type: ElementType, view: DataView, offset: number): Part {
  const { members, offsets = [] } = type.traits;
  if (!members) return spellScalar(type, view, offset);
  const spelled = members.map((member, m) => spellAt(member.type, view, offset + offsets[m]));
  return spelled.includes(undefined) ? undefined : code`${type}(${list(spelled)})`;
}

/** A constant expression for `value`. There is none if it holds an f32 that is infinite or NaN, which WGSL refuses. */
export function spell(type: ElementType, value: unknown): Part {
  const view = new DataView(new ArrayBuffer(type.bytes));
  type.traits.write(view, 0, value);
  return spellAt(type, view, 0);
}
