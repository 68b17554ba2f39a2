import { describeFully } from '../thrust/run.js';

describeFully('host');
