/** How much workgroup memory the collectives take. */
import { ceilDiv } from '../../src/core/math.js';

/** One invocation scans this many entries by itself, so 4,096 need only three rounds. */
export const RAKE_LENGTH = 16;

/** A slot is skipped after each invocation's entries, which puts the invocations on different banks. */
export const padded = (entries: number): number => entries + Math.floor((entries - 1) / RAKE_LENGTH);

/** The entries of each level. Above the first, an entry is the total of one invocation's entries in the level below. */
export const levelSizes = (entries: number): number[] =>
  entries <= RAKE_LENGTH ? [entries] : [entries, ...levelSizes(ceilDiv(entries, RAKE_LENGTH))];

export const scanSlots = (entries: number): number =>
  levelSizes(entries).reduce((sum, size) => sum + padded(size), 0);

/** The most that one workgroup may count for each copy of the bins: half of what 16 bits hold, as lanes' shares differ. */
export const HISTOGRAM_CAPACITY = 2 ** 15;

export const histogramBytes = (bins: number, copies: number): number => 2 * bins * copies;
