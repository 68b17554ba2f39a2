import { expect } from 'vitest';
import type { Report } from './consumer/smoke.js';

/** Asserts that the smoke suite passed, on the host and in both kernel shapes on a matching adapter. */
export function expectPassed({ adapter, outcomes }: Report, expectedAdapter: RegExp): void {
  expect(outcomes.filter(({ failure }) => failure !== undefined)).toEqual([]);
  expect(new Set(outcomes.map(({ kernels }) => kernels))).toEqual(new Set(['cooperative', 'serial', 'host']));
  expect(adapter).toMatch(expectedAdapter);
}
