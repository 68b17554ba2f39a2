/** Explains a shader error. It is imported on demand, as only a kernel that does not compile needs it. */
import { type Explainable, explain } from '../../codegen/explain.js';
import type { Failure } from '../backend.js';

/** The compiler's complaint about `shader`, if that is what lies behind `failure`. */
export async function diagnose(
  shader: GPUShaderModule,
  source: Explainable,
  failure: Failure,
): Promise<Failure> {
  const error = (await shader.getCompilationInfo()).messages.find(({ type }) => type === 'error');
  return error ? { code: 'shader', message: explain(source, error.message, error.lineNum) } : failure;
}
