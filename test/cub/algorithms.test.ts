import { describeQuickly } from '../thrust/run.js';
import { RANKING, SEGMENTED } from './cases.js';

describeQuickly('ranking and counting', RANKING);
describeQuickly('segmented algorithms', SEGMENTED);
