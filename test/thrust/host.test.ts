import { describeQuickly } from './run.js';

describeQuickly('host');
