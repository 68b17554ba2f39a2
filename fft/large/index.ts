export {
  type SpreadExecuteOptions,
  type SpreadFftOptions,
  type SpreadFftPlan,
  spreadFftPlan,
} from './spread-plan.js';
export {
  type StreamedExecuteOptions,
  type StreamedFftOptions,
  type StreamedFftPlan,
  streamedFftPlan,
} from './streamed-plan.js';
