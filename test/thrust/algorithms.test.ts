import { ELEMENT_WISE } from './cases/element-wise.js';
import { FOLDING } from './cases/folding.js';
import { MERGING, SETS } from './cases/merging.js';
import { SEARCHING } from './cases/searching.js';
import { SELECTING } from './cases/selecting.js';
import { describeQuickly } from './run.js';

describeQuickly('element-wise algorithms', ELEMENT_WISE);
describeQuickly('searching', SEARCHING);
describeQuickly('selecting', SELECTING);
describeQuickly('folding', FOLDING);
describeQuickly('merging', MERGING);
describeQuickly('set operations', SETS, { alike: true });
