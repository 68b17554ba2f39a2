import { constant, type Context, reduceByKey, sort, sortByKey, take, u32 } from 'impulse-gpu';

/**
 * Each distinct value and how often it occurs, commonest first. Sorting brings equal values together, and
 * `reduceByKey` adds a one for each. The number of distinct values stays on the device until the work is done.
 */
export function tally(gpu: Context, data: Iterable<number>): Promise<[value: number, count: number][]> {
  return gpu.scope(async () => {
    const items = gpu.vector(u32, data);
    const [values, counts] = [gpu.vector(u32, items.length), gpu.vector(u32, items.length)];

    sort(items);
    const distinct = reduceByKey(items, constant(u32, 1, items.length), values, counts);
    sortByKey(take(counts, distinct), take(values, distinct), { descending: true });

    const length = await distinct;
    const [commonest, times] = await Promise.all([values.read(0, length), counts.read(0, length)]);
    return Array.from(commonest, (value, i): [number, number] => [value, times[i]]);
  });
}
