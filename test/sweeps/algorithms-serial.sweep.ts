import { sweepAlgorithms } from './algorithms.js';

sweepAlgorithms('serial');
