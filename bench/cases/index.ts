import type { Case } from '../case.js';
import { fftCases } from './fft.js';
import { reduceCases } from './reduce.js';
import { scanCases } from './scan.js';
import { sortCases } from './sort.js';

export const allCases: Case[] = [...reduceCases, ...scanCases, ...sortCases, ...fftCases];
