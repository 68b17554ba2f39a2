import { readdirSync } from 'node:fs';
import type { Case } from './case.js';

const folder = new URL('cases/', import.meta.url);

const families = await Promise.all(
  readdirSync(folder).map((file) => import(new URL(file, folder).href) as Promise<{ cases: Case[] }>),
);

/** The `cases` that each file in `cases/` exports. */
export const allCases: Case[] = families.flatMap(({ cases }) => cases);
