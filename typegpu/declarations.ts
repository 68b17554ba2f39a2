/** Turns what TypeGPU generates into fragments, so that the builder names and merges them as it does a user's. */
import { d, type ResolvedDeclaration, tgpu, type TgpuFn } from 'typegpu';
import { ImpulseError } from '../src/core/errors.js';
import { type Interpolation, templateOf, wgsl } from '../src/functors/template.js';
import { plain, translate } from './schema.js';

/** A name that is not a member's or an attribute's. */
const NAME = /(?<![.@\p{XID_Continue}])[_\p{XID_Start}]\p{XID_Continue}*/gu;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const HALF_FLOAT = /\b(f16|vec[234]h|mat[234]x[234]h|\d+h)\b/;

function structsIn(given: d.BaseData): d.BaseData[] {
  const schema = plain(given);
  if (d.isWgslArray(schema)) return structsIn(schema.elementType);
  return d.isWgslStruct(schema) ? [schema, ...Object.values(schema.propTypes).flatMap(structsIn)] : [];
}

/** A declaration, with each use of an earlier one interpolated. */
function toFragment({ name, code }: ResolvedDeclaration, earlier: Map<string, Interpolation>): Interpolation {
  const isStruct = code.startsWith('struct');
  const strings: string[] = [];
  const values: Interpolation[] = [];
  let copied = 0;
  for (const { 0: word, index } of code.matchAll(NAME)) {
    const value = word === name ? undefined : earlier.get(word);
    const isField = isStruct && code[index + word.length] === ':';
    if (!value || isField) continue;
    strings.push(code.slice(copied, index));
    values.push(value);
    copied = index + word.length;
  }
  return wgsl(templateOf([...strings, code.slice(copied)]), ...values);
}

/** The declarations that `items` need, each after those it uses, and the names that the items were given. */
function resolve(call: string, items: object[]): { declarations: ResolvedDeclaration[]; names: string[] } {
  const externals = Object.fromEntries(items.map((item, k) => [`item${k}`, item]));
  let resolved;
  try {
    resolved = tgpu.resolveWithContext({ template: `\n${Object.keys(externals).join(' ')}`, externals });
  } catch (cause) {
    const problem = `TypeGPU could not turn the function into WGSL. ${(cause as Error).message}`;
    throw new ImpulseError('shader', call, problem, { cause });
  }
  const { code, declarations, usedBindGroupLayouts } = resolved;
  const refuse = (problem: string): never => {
    throw new ImpulseError('unsupported', call, `the function ${problem}.`);
  };
  if (usedBindGroupLayouts.length > 0) {
    refuse(
      'uses a buffer, a texture or a bind group; take their values as arguments, and give those in bind or in a zip',
    );
  }
  if (HALF_FLOAT.test(code.replace(COMMENT, ''))) {
    refuse('computes in f16; write it in f32, and name f16 elements in args and returns');
  }
  if (declarations.some(({ name }) => name === undefined)) {
    refuse('uses a raw declaration; use tgpu.fn, tgpu.const or d.struct instead');
  }
  return { declarations, names: code.slice(code.lastIndexOf('\n') + 1).split(' ') };
}

/** @internal What stands for the function in a template. The structs in its signature become ours. */
export function declareFunction(call: string, fn: TgpuFn): Interpolation {
  const structs = [...(fn.shell.argTypes as d.BaseData[]), fn.shell.returnType as d.BaseData].flatMap(
    structsIn,
  );
  const { declarations, names } = resolve(call, [fn, ...structs]);
  const declared = new Map<string, Interpolation>();
  for (const declaration of declarations) {
    const { name = '' } = declaration;
    const schema = structs[names.indexOf(name) - 1] as d.BaseData | undefined;
    declared.set(name, schema ? translate(call, name, schema) : toFragment(declaration, declared));
  }
  return declared.get(names[0]) as Interpolation;
}
