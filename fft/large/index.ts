export {
  type SpreadFftExecuteOptions,
  type SpreadFftPlanOptions,
  type SpreadFftPlan,
  spreadFftPlan,
} from './spread-plan.js';
export {
  type StreamedFftExecuteOptions,
  type StreamedFftPlanOptions,
  type StreamedFftPlan,
  streamedFftPlan,
} from './streamed-plan.js';
