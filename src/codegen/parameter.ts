import type { Emitter, Part, Source } from './source.js';

/** Words sent with each dispatch. Their values are no part of the kernel, so changing them compiles nothing. */
export class Parameter implements Source {
  constructor(
    readonly hint: string,
    public words: ArrayLike<number>,
  ) {}

  parts(): readonly Part[] {
    return ['parameter', this.words.length];
  }

  emit(out: Emitter): string {
    return out.parameter(this, 0);
  }
}

/** A run-time `u32`. A negative value wraps, as the arithmetic that it takes part in does. */
export const uint = (hint: string, value: number): Parameter => new Parameter(hint, [value]);
