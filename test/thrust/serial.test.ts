import { describeQuickly } from './run.js';

describeQuickly('serial');
