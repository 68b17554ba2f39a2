import { sweepAlgorithms } from './algorithms.js';

sweepAlgorithms('cooperative');
