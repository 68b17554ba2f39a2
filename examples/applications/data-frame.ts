/** A join, a group-by and quantiles over 64-bit columns. The row counts stay on the device until the results are read. */
import {
  array,
  binarySearch,
  bool,
  constant,
  type Context,
  copyIf,
  exclusiveScan,
  f64,
  type F64,
  functor,
  gather,
  i64,
  type I64,
  identity,
  lowerBound,
  map,
  type Readable,
  reduceByKey,
  sortByKey,
  take,
  u32,
  zip,
} from 'impulse-gpu';

export interface Orders {
  customer: Readable<I64>;
  amount: Readable<F64>;
}

/** No two customers have the same `id`. */
export interface Customers {
  id: Readable<I64>;
  region: Readable<I64>;
}

export interface RegionSummary {
  region: bigint;
  total: number;
  quartiles: ArrayLike<number>;
}

/** The amount and the region of each order that has a customer. */
function join(gpu: Context, orders: Orders, customers: Customers) {
  const { length } = orders.customer;
  const [ids, regions] = [gpu.vector(customers.id), gpu.vector(customers.region)];
  const [rows, isKnown] = [gpu.vector(u32, length), gpu.vector(bool, length)];
  sortByKey(ids, regions);
  lowerBound(ids, orders.customer, rows);
  binarySearch(ids, orders.customer, isKnown);

  const [matches, region, amount] = [
    gpu.vector(u32, length),
    gpu.vector(i64, length),
    gpu.vector(f64, length),
  ];
  const count = copyIf(zip(rows, orders.amount), zip(matches, amount), identity, { stencil: isKnown });
  gather(take(matches, count), regions, region);
  return { region: take(region, count), amount: take(amount, count) };
}

/** The quantile `q` of `count` sorted values from `start` on, interpolated as NumPy and pandas do by default. */
const quantileOf = (sorted: Readable<F64>) => functor({ start: u32, count: u32, q: f64 }, f64)`
  let position = q * f64(count - 1);
  let below = u32(position);
  let low = ${sorted}(start + below);
  let high = ${sorted}(start + min(below + 1, count - 1));
  return low + (high - low) * (position - f64(below));`;

/** The total and the quartiles of the orders in each region, by ascending region. */
export function summariseByRegion(
  gpu: Context,
  orders: Orders,
  customers: Customers,
): Promise<RegionSummary[]> {
  return gpu.scope(async () => {
    const { region, amount } = join(gpu, orders, customers);
    // Sorts are stable, so the amounts stay in order within each region.
    sortByKey(amount, region);
    sortByKey(region, amount);

    const most = customers.id.length;
    const [keys, totals] = [gpu.vector(i64, most), gpu.vector(f64, most)];
    const [counts, starts] = [gpu.vector(u32, most), gpu.vector(u32, most)];
    const groups = reduceByKey(
      region,
      zip(amount, constant(u32, 1, amount.length)),
      keys,
      zip(totals, counts),
    );
    exclusiveScan(counts, starts);

    const quantile = quantileOf(amount);
    const quartiles = map(
      zip(starts, counts),
      functor({ start: u32, count: u32 }, array(f64, 3))`
        array(${quantile}(start, count, 0.25), ${quantile}(start, count, 0.5), ${quantile}(start, count, 0.75))`,
    );
    const rows = await take(zip(keys, totals, quartiles), groups).read();
    return rows.map(([region, total, quartiles]) => ({ region, total, quartiles }));
  });
}
