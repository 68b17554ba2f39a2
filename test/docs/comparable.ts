const TOLERANCE = 1e-5;

/** `actual` with typed arrays as plain ones, and with each number that is close to `expected`'s replaced by it. */
export function comparable(actual: unknown, expected?: unknown): unknown {
  if (typeof actual === 'number' && typeof expected === 'number') {
    const close =
      Number.isFinite(expected) && Math.abs(actual - expected) <= TOLERANCE * Math.max(1, Math.abs(expected));
    return close ? expected : actual;
  }
  if (typeof actual !== 'object' || actual === null) return actual;

  const counterparts = Object(expected) as Record<string, unknown>;
  if (Array.isArray(actual) || ArrayBuffer.isView(actual)) {
    return Array.from(actual as ArrayLike<unknown>, (value, i) => comparable(value, counterparts[i]));
  }
  if (Object.getPrototypeOf(actual) !== Object.prototype) return actual;
  return Object.fromEntries(
    Object.entries(actual).map(([key, value]) => [key, comparable(value, counterparts[key])]),
  );
}
