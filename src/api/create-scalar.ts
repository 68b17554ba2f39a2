import { Scalar, toOperand } from '../ranges/scalar.js';
import { Stored } from '../ranges/stored.js';
import type { Runtime } from '../runtime/runtime.js';
import { checkType, type ElementType } from '../types/element-type.js';

const CALL = 'scalar';

/** A value that the host knows is uploaded, so that it is there at once even inside a recording. A Scalar is copied. */
export function createScalar<T extends ElementType>(runtime: Runtime, type: T, value: unknown): Scalar<T> {
  runtime.checkAlive(CALL);
  checkType(CALL, 'the type', type);
  const operand = value === undefined ? undefined : toOperand(CALL, 'the value', type, value);
  const storage = runtime.allocator.allocateUncounted(CALL, type.bytes);
  const scalar = new Scalar(new Stored(type, 1, storage));
  if (operand instanceof Scalar) {
    runtime.transfers.assign(CALL, scalar, operand);
  } else if (operand) {
    const { buffer } = Uint32Array.from(operand.parameter.words);
    runtime.queue.upload(CALL, storage, 0, new Uint8Array(buffer, 0, type.bytes));
  }
  return scalar;
}
