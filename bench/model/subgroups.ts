import type { Module } from '../../src/codegen/builder.js';

/**
 * A module's code with the subgroup functions that it calls declared anew, over workgroup memory. `place` is an
 * expression of `lane` that numbers the invocations. Each `members` of them in that order are a subgroup.
 */
export function emulateSubgroups({ code, workgroupSize }: Module, members: number, place = 'lane'): string {
  if (!code.includes('enable subgroups;')) return code;
  const start = `(emulated_place / ${members}u * ${members}u)`;
  return `${code.replace('enable subgroups;', '').replace('let group =', `emulated_place = ${place}; $&`)}
var<private> emulated_place: u32;
var<workgroup> emulated_values: array<u32, ${workgroupSize}>;

fn emulated_sum(end: u32, value: u32) -> u32 {
  emulated_values[emulated_place] = value;
  workgroupBarrier();
  var sum = 0u;
  for (var k = ${start}; k < min(end, ${workgroupSize}u); k++) { sum += emulated_values[k]; }
  workgroupBarrier();
  return sum;
}

fn subgroupAdd(value: u32) -> u32 { return emulated_sum(${start} + ${members}u, value); }
fn subgroupExclusiveAdd(value: u32) -> u32 { return emulated_sum(emulated_place, value); }
fn subgroupElect() -> bool { return emulated_place == ${start}; }
`;
}
