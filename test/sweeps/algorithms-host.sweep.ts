import { sweepAlgorithms } from './algorithms.js';

sweepAlgorithms('host');
