import { ELEMENT_WISE } from './element-wise.js';
import { FOLDING } from './folding.js';
import { MERGING, SETS } from './merging.js';
import { SEARCHING } from './searching.js';
import { SELECTING } from './selecting.js';

export const ALL_CASES = { ...ELEMENT_WISE, ...SEARCHING, ...SELECTING, ...FOLDING, ...MERGING, ...SETS };
