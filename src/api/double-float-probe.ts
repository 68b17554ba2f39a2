/** Finds out whether a device's shader compiler keeps the rounding errors that double-float arithmetic is made of. */
import type { Backend, Failure } from '../backend/backend.js';
import { buildModule } from '../codegen/builder.js';
import { code, list } from '../codegen/code.js';
import { Parameter } from '../codegen/parameter.js';
import { Bindable, Signature } from '../codegen/signature.js';
import type { Source } from '../codegen/source.js';
import { complexPairProduct, pairSum, renormalized, splitDouble } from '../types/wide/double-float.js';

/** Two complex numbers, whose sum and product both round. */
const [A, B, C, D] = [Math.PI, -Math.LN2, Math.SQRT1_2, 100 * Math.E];

/** Right arithmetic errs by about 1e-14 here, and one that has lost a rounding error by about 1e-8. */
const TOLERANCE = 1e-12;

export async function keepsRoundingErrors(backend: Backend): Promise<boolean> {
  const words = new Uint32Array(Float32Array.from([A, B, C, D].flatMap(splitDouble)).buffer);
  const parameters = Array.from(words, (word) => new Parameter('operand', [word]));
  const buffer = new Bindable(4);
  const store: Source = { parts: () => [buffer], emit: (out) => out.accessor(buffer, 'store', 4) };
  const body = code`let x = bitcast<vec4f>(vec4u(${list(parameters.slice(0, 4))}));
    let y = bitcast<vec4f>(vec4u(${list(parameters.slice(4))}));
    ${store}(0u, bitcast<vec4u>(${renormalized()}(${complexPairProduct()}(${pairSum()}(x, y), x))));`;
  const signature = new Signature('probe', { result: body });
  const module = buildModule({ name: 'test_df64', workgroupSize: 1, body }, signature);

  const { memory } = backend.allocate(16);
  const { pipeline } = backend.compile(module);
  const values = [0, ...module.parameters.map((position) => signature.parameters[position].words[0])];
  const result = await new Promise<ArrayBuffer | Failure>((deliver) => {
    void backend.submit([
      { kind: 'dispatch', pipeline, buffers: [memory], parameters: values, workgroups: 1 },
      { kind: 'read', from: memory, offset: 0, bytes: 16, deliver },
    ]);
  });
  backend.free(memory);
  if ('code' in result) return false;
  const parts = new Float32Array(result);
  const [re, im] = [(A + C) * A - (B + D) * B, (A + C) * B + (B + D) * A];
  return Math.hypot(parts[0] + parts[1] - re, parts[2] + parts[3] - im) < TOLERANCE * Math.hypot(re, im);
}
