import type { Context } from '../../src/api/context.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import { ImpulseError, show } from '../../src/core/errors.js';

/** One context, or several that share the work. */
export type Contexts = Context | readonly Context[];

/** @internal */
export function checkContexts(call: string, contexts: unknown): Context[] {
  const isList = Array.isArray(contexts);
  const all: unknown[] = isList ? Array.from(contexts) : [contexts];
  if (all.length === 0)
    throw new ImpulseError('invalid-argument', call, 'the array of contexts is empty; pass at least one.');
  if (ArrayBuffer.isView(contexts) || ['number', 'bigint'].includes(typeof all[0])) {
    const problem = `the first argument is ${show(contexts)}; pass a context or an array of contexts first, and the data after it as a typed array.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  all.forEach((gpu, k) => {
    runtimeOf(call, isList ? `context ${k}` : 'the first argument', gpu).checkAlive(call);
    if (all.indexOf(gpu) < k)
      throw new ImpulseError('invalid-argument', call, `context ${k} is a repeat; list each context once.`);
  });
  return all as Context[];
}

/** @internal Splits `count` items into one even share for each executor. The first few shares take the remainder. */
export function evenShares(count: number, executors: number): { start: number; size: number }[] {
  const [each, extra] = [Math.floor(count / executors), count % executors];
  return Array.from({ length: executors }, (_, k) => ({
    start: k * each + Math.min(k, extra),
    size: each + Number(k < extra),
  }));
}
