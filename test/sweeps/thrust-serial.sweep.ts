import { ALL_CASES } from '../thrust/cases/all.js';
import { describeFully } from '../thrust/run.js';

describeFully(ALL_CASES, 'serial');
