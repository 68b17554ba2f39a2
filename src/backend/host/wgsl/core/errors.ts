import type { ErrorCode } from '../../../../core/errors.js';

/** Why a kernel was not compiled. */
export class CompileError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Where in the source, in characters. */
    public offset?: number,
  ) {
    super(message);
  }
}

/** The WGSL is not valid. */
export function fail(message: string): never {
  throw new CompileError('shader', message);
}

/** The WGSL may be valid, but only a GPU can run it. */
export function refuse(name: string): never {
  throw new CompileError('unsupported', `${name} needs a GPU, and this call runs on the host`);
}

const LIMITS = {
  /** Characters in a kernel. */
  source: 2 ** 20,
  /** Expressions, statements and calls within one another. */
  depth: 384,
  /** Expressions and scalars, after inlining. */
  work: 2 ** 20,
  /** Scalars in one type. */
  scalars: 2 ** 20,
  /** Bytes in all of a kernel's arrays. */
  variables: 2 ** 26,
};

export function checkLimit(limit: keyof typeof LIMITS, amount: number, what: string): void {
  if (amount > LIMITS[limit])
    throw new CompileError(
      'limit-exceeded',
      `the host compiles ${what} up to ${LIMITS[limit]}, and this kernel goes past that`,
    );
}
