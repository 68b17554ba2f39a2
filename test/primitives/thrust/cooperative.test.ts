import { describeQuickly } from './quick.js';

describeQuickly('cooperative');
