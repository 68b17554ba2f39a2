import { describeQuickly } from './quick.js';

describeQuickly('host');
