import { f64, i64 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { summariseByRegion } from '../../../examples/applications/data-frame.js';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { wordSource } from '../../support/data.js';

type Order = [customer: bigint, amount: number];

/** Neighbouring ids are the same as doubles, and half are negative. */
const idOf = (k: number) => (k % 2 ? -1n : 1n) * (2n ** 60n + BigInt(k));

const word = wordSource(3);
const regionOf = new Map(Array.from({ length: 90 }, (_, k) => [idOf(k), BigInt((word() % 7) - 3) << 40n]));
// Some orders have no customer. Amounts need more bits than an f32 has, and add exactly in any order.
const orders = Array.from({ length: 3000 }, (): Order => [idOf(word() % 100), word() / 1024 - 1e6]);
regionOf.set(0n, 5n);
orders.push([0n, 0.1]);

function summarise(rows: Order[]) {
  const regions = [...new Set(regionOf.values())].sort((a, b) => Number(a - b));
  return regions.flatMap((region) => {
    const amounts = rows.filter(([id]) => regionOf.get(id) === region).map(([, amount]) => amount);
    amounts.sort((a, b) => a - b);
    const quartiles = [0.25, 0.5, 0.75].map((q) => {
      const at = q * (amounts.length - 1);
      return (1 - (at % 1)) * amounts[Math.floor(at)] + (at % 1) * amounts[Math.ceil(at)];
    });
    return amounts.length > 0 ? { region, total: amounts.reduce((a, b) => a + b), quartiles } : [];
  });
}

describeKernels(
  'the data frame',
  (gpu) => {
    test.each<[string, Order[]]>([
      ['many orders', orders],
      ['no order with a customer', [[idOf(98), 1]]],
      ['no orders', []],
    ])(`joins, groups and ranks %s exactly${gpu.backend === 'host' ? '' : ' [slow]'}`, async (_, rows) => {
      const customer = gpu.vector(
        i64,
        rows.map(([id]) => id),
      );
      const amount = gpu.vector(
        f64,
        rows.map(([, value]) => value),
      );
      const customers = { id: gpu.vector(i64, regionOf.keys()), region: gpu.vector(i64, regionOf.values()) };
      expect(await summariseByRegion(gpu, { customer, amount }, customers)).toEqual(summarise(rows));
    });
  },
  FULL_SIZE,
);
