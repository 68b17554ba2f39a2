import { describeQuickly } from './quick.js';

describeQuickly('serial');
