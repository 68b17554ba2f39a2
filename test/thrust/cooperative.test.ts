import { describeQuickly } from './run.js';

describeQuickly('cooperative');
