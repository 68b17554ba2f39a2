import { isMath, type MathName, type Routine, walk } from '../ir/program.js';
import { Bytes } from './bytes.js';
import { TYPE, typeOf } from './opcodes.js';
import { encodeRoutine } from './routine.js';

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const EXTERNAL = { function: 0, memory: 2 };

/**
 * A module that imports `host.memory` and the `math` functions that it uses, and exports the first routine as `run`.
 * No name or text from the WGSL is in it.
 */
export function encodeModule(routines: readonly Routine[]): Uint8Array<ArrayBuffer> {
  const arities = new Map<MathName, number>();
  for (const { body } of routines) {
    walk(body, ({ op, args }) => {
      if (isMath(op)) arities.set(op, args.length);
    });
  }
  const imports = [...arities.keys()];
  const indices = new Map([...imports, ...routines].map((callee, index) => [callee, index]));
  // Each function has a signature of its own, at its own index.
  const signatures = [
    ...[...arities.values()].map((arity) => [Array<number>(arity).fill(TYPE.f64), [TYPE.f64]]),
    ...routines.map(({ parameters, results }) => [parameters.map(typeOf), results.map(typeOf)]),
  ];

  const module = new Bytes().put(...PREAMBLE);
  const section = <T>(
    id: number,
    items: readonly T[],
    write: (out: Bytes, item: T, k: number) => unknown,
  ): void => {
    const out = new Bytes();
    module.put(id).sized(out.list(items, (item, k) => write(out, item, k)));
  };
  section(SECTION.type, signatures, (out, signature) => {
    out.put(TYPE.function);
    for (const types of signature) out.list(types, (type) => out.put(type));
  });
  section(SECTION.import, [...imports, undefined], (out, name, k) =>
    name
      ? out.name('math').name(name).put(EXTERNAL.function).unsigned(k)
      : out.name('host').name('memory').put(EXTERNAL.memory, 0, 0),
  );
  section(SECTION.function, routines, (out, _, k) => out.unsigned(imports.length + k));
  section(SECTION.export, ['run'], (out, name) =>
    out.name(name).put(EXTERNAL.function).unsigned(imports.length),
  );
  section(SECTION.code, routines, (out, routine) => out.sized(encodeRoutine(routine, indices)));
  return Uint8Array.from(module.data);
}
