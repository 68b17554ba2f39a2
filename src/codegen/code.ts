/**
 * The library's own templates. Unlike a user's, they may interpolate strings and numbers. An operation on an interpolated
 * number that changes nothing is left out, so `i * ${stride}u + ${offset}u` is just `i` for a stride of 1 and no offset.
 */
import { spliceConstant } from './constants.js';
import { type Emitter, idOf, type Intrinsic, type Part, type Source } from './source.js';

type Tag = (strings: TemplateStringsArray, ...values: Part[]) => Source;

class Code implements Source {
  constructor(
    private readonly strings: readonly string[],
    private readonly values: readonly Part[],
    private readonly keyword?: string,
    private readonly hint = '',
    private readonly instructions = 0,
  ) {}

  parts(): readonly Part[] {
    return [idOf(this.strings), this.values];
  }

  emit(out: Emitter): string {
    const text = this.strings.reduce((before, after, i) => {
      const value = this.values[i - 1];
      return typeof value === 'number'
        ? spliceConstant(before, value, after)
        : before + out.text(value) + after;
    });
    out.countInstructions(this.instructions);
    return this.keyword ? out.declare(this.keyword, this.hint, text) : text;
  }
}

/** An expression or statements, emitted in place. */
export const code: Tag = (strings, ...values) => new Code(strings, values);

/** A module-scope declaration from just after its name. It is emitted as the name. */
export function declare(keyword: 'fn' | 'struct', hint: string): Tag {
  return (strings, ...values) => new Code(strings, values, keyword, hint);
}

/** A function from its parameter list on: ``fn('twice')`(x: u32) -> u32 { return 2u * x; }` ``. */
export const fn = (hint: string): Tag => declare('fn', hint);

/** A function that emulates an operation in about this many instructions. Each use adds to the kernel's estimated work. */
export function emulation(hint: string, instructions: number): Tag {
  return (strings, ...values) => new Code(strings, values, 'fn', hint, instructions);
}

/** An `emulation` that the host need not run. It must give the very bits that the host's instruction does. */
export function intrinsic(name: Intrinsic, instructions = 0): Tag {
  return (strings, ...values) => {
    const emulated = new Code(strings, values, 'fn', name, instructions);
    return {
      parts: () => emulated.parts(),
      emit(out) {
        const declared = emulated.emit(out);
        out.markIntrinsic(declared, name);
        return declared;
      },
    };
  };
}

/** The items on one line, with a separator between them. */
export function list(items: readonly Part[], separator = ', '): Source {
  return {
    parts: () => ['list', separator, items],
    emit: (out) => items.map((item) => out.text(item)).join(separator),
  };
}

/** Source that is generated only when a kernel is built. `generate` must read nothing but its arguments. */
export function generated<Args extends readonly Part[]>(
  generate: (...args: Args) => Part,
  ...args: Args
): Source {
  return {
    parts: () => ['generated', idOf(generate), args],
    emit: (out) => out.text(generate(...args)),
  };
}

/** `value / divisor`, rounded up. Both are `u32`. */
export const ceilDivide = (value: Part, divisor: Part): Source =>
  typeof divisor === 'number'
    ? code`((${value} + ${divisor - 1}u) / ${divisor}u)`
    : code`((${value} + ${divisor} - 1u) / ${divisor})`;
