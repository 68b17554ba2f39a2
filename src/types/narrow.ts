/** A packed type is wider in WGSL than in memory, so a computed value is narrowed before it counts as an element. */
import { code, fn, generated, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { type ElementType, memberIn } from './element-type.js';

/** The value that storing and loading `value` would give: integers wrap, and floats round to nearest even. */
export function narrowed(type: ElementType, value: Part): Part {
  return type.traits.widened ? code`${generated(generateNarrow, type)}(${value})` : value;
}

function generateNarrow(type: ElementType): Part {
  const { traits } = type;
  const members = traits.members?.map((member) => narrowed(member.type, memberIn('value', member)));
  return fn('narrow')`(value: ${type}) -> ${type} {
    return ${members ? code`${type}(${list(members)})` : traits.decode(traits.encode('value'))};
  }`;
}

/** A function that may narrow its own result. */
export interface Narrowing extends Source {
  /** The same function without that step, for a caller that narrows or stores the result anyway. */
  readonly unnarrowed?: Source;
}
