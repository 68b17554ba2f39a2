import { readdirSync } from 'node:fs';
import type { Case } from './case.js';

/** What each file in `cases/` exports. */
interface Family {
  cases: Case[];
  /** Cases like `cases`, at sizes that the seed picks. */
  drawCases?: (seed: number) => Case[];
}

const folder = new URL('cases/', import.meta.url);

const families = await Promise.all(
  readdirSync(folder).map((file) => import(new URL(file, folder).href) as Promise<Family>),
);

export const allCases = (seed?: number): Case[] =>
  families.flatMap(({ cases, drawCases }) => (drawCases && seed !== undefined ? drawCases(seed) : cases));
