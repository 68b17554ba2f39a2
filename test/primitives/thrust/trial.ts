import { bool, type Context, functor, type Mutable, u32 } from 'impulse-gpu';
import { expect } from 'vitest';
import { expectSame, wordSource } from '../../support/data.js';
import type { Layout } from './layouts.js';
import { BLANK, type Encoding, type Sample } from './samples.js';

/** What a case runs on. With `custom`, it passes stencils, comparators and operators in place of the defaults. */
export interface Setting {
  readonly sample: Sample;
  readonly layout: Layout;
  readonly custom: boolean;
}

/** A range on the device, and the ranks that it started with. */
export interface Placed {
  readonly range: Mutable;
  readonly ranks: number[];
  /** Expects the range to start with `front`, and the rest of its vector to be as it was. */
  holds(front: number[]): Promise<void>;
}

/** Checks one algorithm against its reference, on one random input. */
export type Case = (trial: Trial) => Promise<void>;

const QUARTER = BLANK / 4;

/** Makes the inputs of one run of a case. */
export class Trial {
  readonly custom: boolean;
  private readonly word: () => number;

  constructor(
    readonly gpu: Context,
    private readonly setting: Setting,
    readonly n: number,
    seed: number,
  ) {
    this.custom = setting.custom;
    this.word = wordSource(seed);
  }

  get type() {
    return this.setting.sample.type;
  }

  get rankOf() {
    return this.setting.sample.rank;
  }

  below(limit: number): number {
    return this.word() % limit;
  }

  numbers(limit: number, length = this.n): number[] {
    return Array.from({ length }, () => this.below(limit));
  }

  /** Random ranks, in runs that are sometimes longer than a tile. */
  ranks(length = this.n): number[] {
    const meanRun = [1, 1, 3, 40, 3000][this.below(5)];
    let rank = this.below(BLANK);
    return Array.from({ length }, () => (this.below(meanRun) === 0 ? (rank = this.below(BLANK)) : rank));
  }

  /** Usually one of `ranks`. */
  pick(ranks: number[]): number {
    return ranks.length > 0 && this.below(4) > 0 ? ranks[this.below(ranks.length)] : this.below(BLANK);
  }

  value(rank: number) {
    return (this.type as unknown as typeof u32)(this.setting.sample.value(rank) as number);
  }

  place(ranks = this.ranks(), sample: Encoding = this.setting.sample): Placed {
    const { layout } = this.setting;
    const n = ranks.length;
    const contents = (front: number[]) => {
      const all = new Array<number>(layout.size(n)).fill(BLANK);
      ranks.forEach((rank, i) => (all[layout.position(i, n)] = front[i] ?? rank));
      return all.map(sample.value);
    };
    const vector = this.gpu.vector(sample.type, contents([]));
    return {
      range: layout.view(vector, n, this.gpu),
      ranks,
      holds: async (front) => {
        expect(front.length).toBeLessThanOrEqual(n);
        const data = Array.from((await vector.read()) as ArrayLike<unknown>);
        expectSame(data.map(comparable), contents(front).flat().map(comparable));
      },
    };
  }

  blank(length = this.n, sample?: Encoding): Placed {
    return this.place(new Array<number>(length).fill(BLANK), sample);
  }

  isBelow(limit: number) {
    return functor({ v: this.type }, bool)`${this.rankOf}(v) < ${u32(limit)}`;
  }

  /** A predicate, perhaps with a stencil, and whether each position of `input` passes. */
  selection(input: Placed, stencilled = this.custom) {
    const limit = this.below(BLANK + 1);
    const tested = stencilled ? this.place() : input;
    const passes = tested.ranks.map((rank) => rank < limit);
    return {
      predicate: this.isBelow(limit),
      options: stencilled ? { stencil: tested.range } : {},
      passes,
      selected: input.ranks.filter((_, i) => passes[i]),
      rejected: input.ranks.filter((_, i) => !passes[i]),
    };
  }

  /** Options for an order, and the number that a rank then sorts by. The custom order has ties that can be told apart. */
  order() {
    if (!this.custom) return { options: {}, key: (rank: number) => rank };
    const quarter = this.quarter();
    const compare = functor({ a: this.type, b: this.type }, bool)`${quarter}(a) < ${quarter}(b)`;
    return { options: { compare, descending: true }, key: (rank: number) => -Math.floor(rank / QUARTER) };
  }

  sorted(length = this.n): number[] {
    const { key } = this.order();
    return this.ranks(length).sort((a, b) => key(a) - key(b));
  }

  /** Options for an equality, which holds when the order ties. */
  equality() {
    const { key } = this.order();
    const quarter = this.quarter();
    const equal = functor({ a: this.type, b: this.type }, bool)`${quarter}(a) == ${quarter}(b)`;
    return { options: this.custom ? { equal } : {}, same: (a: number, b: number) => key(a) === key(b) };
  }

  private quarter() {
    return functor({ v: this.type }, u32)`${this.rankOf}(v) / ${u32(QUARTER)}`;
  }
}

const comparable = (value: unknown) => (typeof value === 'object' ? Object.values(value!).join() : value);
