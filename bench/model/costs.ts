/** What one request would cost a GPU with 32 lanes, 32-byte sectors, and 32 banks of one word each. */
import type { Layout } from './layout.js';
import { type Request, SECTOR_BYTES } from './log.js';

export const LANES = 32;
const BANKS = 32;

/** What was spent, and the least that the same accesses could have cost had they been side by side. */
export interface Cost {
  readonly spent: number;
  readonly least: number;
  /** The highest ratio of the two within the request. */
  readonly worst: number;
}

/** In bytes: those of the sectors that are fetched, and the distinct ones that were asked for. */
export function sectorCost({ addresses }: Request, { size }: Layout): Cost {
  const sectors = new Set(addresses.map((address) => Math.floor(address / SECTOR_BYTES)));
  const [spent, least] = [sectors.size * SECTOR_BYTES, new Set(addresses).size * size];
  return { spent, least, worst: spent / least };
}

/**
 * In cycles. An element moves in pieces as wide as its alignment, and a cycle serves 128 bytes: all lanes for words, half
 * of them for 8 bytes and a quarter for 16. Different words of one bank take turns. Lanes that load or store the same
 * word share a cycle, and lanes that update it do not.
 */
export function bankCost({ lanes, addresses }: Request, { size, align }: Layout, updates: boolean): Cost {
  const pieceWords = align / 4;
  const phases = new Map<number, number[]>();
  lanes.forEach((lane, k) => {
    const phase = Math.floor((lane * pieceWords) / BANKS);
    phases.set(phase, [...(phases.get(phase) ?? []), addresses[k] / 4]);
  });
  const ways = [...phases.values()].map((words) => {
    const load = new Array<number>(BANKS).fill(0);
    for (const word of updates ? words : new Set(words)) load[word % BANKS]++;
    return Math.max(...load);
  });
  const pieces = Math.ceil(size / align);
  return {
    spent: pieces * ways.reduce((a, b) => a + b),
    least: pieces * ways.length,
    worst: Math.max(...ways),
  };
}
