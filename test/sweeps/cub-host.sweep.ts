import { sweep } from '../cub/sweep.js';

sweep('host');
