/** Turns a kernel's WGSL into a routine that runs one invocation. */
import type { AbstractElem, AttributeElem, FnParamElem, GlobalVarElem, StructElem } from 'wesl/core';
import type { Module } from '../../../codegen/builder.js';
import { Layout } from '../ir/layout.js';
import { constant, type Node, type Routine } from '../ir/program.js';
import { Compilation, type Meaning, type UserFunction } from './core/compilation.js';
import { checkAssertion, declaredName, initialValue, variableOf } from './declarations.js';
import { fail, refuse } from './core/errors.js';
import { constantOf, typeOf } from './expressions.js';
import { WgslFunction } from './functions.js';
import { parse } from './parse.js';
import { allocate, atAddress, initialise, NeedsMemory, type Reference } from './core/references.js';
import { struct, type Type, vector } from './core/types.js';
import { concrete, runtimeValue, type Value } from './core/values.js';

interface Lowered {
  /** Takes the workgroup's number, the lane, and the number of workgroups. */
  readonly invocation: Routine;
  /** For each binding, the words in one element of its array. */
  readonly strides: readonly number[];
  readonly layout: Layout;
}

export function lower(module: Module): Lowered {
  const declarations = parse(module.code);
  const attempt = (arraysInMemory: boolean): Lowered => {
    const layout = new Layout(module.parameterWords, module.bindings.length);
    return new ModuleCompiler(module, new Compilation(module.code, layout, arraysInMemory)).lower(
      declarations,
    );
  };
  try {
    return attempt(false);
  } catch (error) {
    if (!(error instanceof NeedsMemory)) throw error;
    return attempt(true);
  }
}

function nameOf(source: AbstractElem): string | undefined {
  if (source.kind === 'fn' || source.kind === 'struct' || source.kind === 'alias')
    return source.name.ident.originalName;
  return source.kind === 'const' || source.kind === 'override' || source.kind === 'gvar'
    ? declaredName(source)
    : undefined;
}

class ModuleCompiler {
  private readonly privates: { variable: Reference; value?: Value }[] = [];
  private readonly functions: UserFunction[] = [];
  private readonly strides: number[] = [];

  constructor(
    private readonly module: Module,
    private readonly compilation: Compilation,
  ) {}

  lower(declarations: readonly AbstractElem[]): Lowered {
    const { compilation } = this;
    const { globals } = compilation;
    const sources = declarations.filter((source) => 'start' in source);
    for (const source of sources) {
      const name = nameOf(source);
      const define = (): Meaning =>
        compilation.at(source, () => compilation.within(globals, () => this.define(source)));
      compilation.at(source, () => {
        if (name) globals.declare(name, define);
      });
    }
    for (const source of sources) {
      compilation.at(source, () => {
        if (source.kind === 'assert') checkAssertion(compilation, source);
        else if (source.kind !== 'directive')
          globals.find(nameOf(source) ?? fail(`'${source.kind}' is not WGSL`));
      });
    }
    const invocation = this.invocation(globals.find('main') as UserFunction);
    for (const each of this.functions) each.check();
    return { invocation, strides: this.strides, layout: compilation.layout };
  }

  private define(source: AbstractElem): Meaning {
    const { compilation } = this;
    switch (source.kind) {
      case 'fn': {
        const intrinsic = this.module.intrinsics?.get(source.name.ident.originalName);
        return this.functions[this.functions.push(new WgslFunction(compilation, source, intrinsic)) - 1];
      }
      case 'struct':
        return this.struct(source);
      case 'alias':
        return typeOf(compilation, source.typeRef);
      case 'const':
        return initialValue(compilation, source, constantOf);
      case 'override':
        // Nothing sets an override, so it is its initialiser.
        return concrete(initialValue(compilation, source, constantOf));
      default:
        return this.variable(source as GlobalVarElem);
    }
  }

  private struct({ name, members }: StructElem): Type {
    const fields = members.map((member): [string, Type] => [
      member.name.name,
      typeOf(this.compilation, member.typeRef),
    ]);
    if (new Map(fields).size < fields.length) fail('redefinition of a struct member');
    if (fields.length === 0 || fields.some(([, type]) => type.size === 0))
      fail('a struct needs members, each of a fixed size');
    return struct(name.ident.originalName, fields);
  }

  private variable(source: GlobalVarElem): Reference {
    const { compilation, module } = this;
    const space = source.template?.[0].name;
    if (space === 'workgroup') refuse('workgroup memory');
    if (space === 'private') {
      const { type, value } = variableOf(compilation, source, constantOf);
      const variable = allocate(compilation, type, space);
      this.privates.push({ variable, value });
      return variable;
    }
    const type = typeOf(compilation, source.name.typeRef ?? fail('a var requires a type'));
    const [group, number] = ['group', 'binding'].map((name) => this.attribute(source.attributes, name));
    if (group === 0 && number === 0 && space === 'uniform' && type.size <= module.parameterWords)
      return atAddress(type, space, 0, false);
    const binding = (number ?? 0) - 1;
    if (
      group !== 0 ||
      space !== 'storage' ||
      type.form !== 'array' ||
      !(binding in module.bindings) ||
      binding in this.strides
    )
      fail('only the library binds resources; interpolate a range, or use var<private>');
    this.strides[binding] = type.element.size;
    return { type, space, writable: module.bindings[binding].writes, place: { in: 'buffer', binding } };
  }

  private attribute(attributes: readonly AttributeElem[] = [], name: string): number | undefined {
    for (const { attribute } of attributes) {
      if (attribute.kind === '@attribute' && attribute.name === name && attribute.params?.length)
        return Number(constantOf(this.compilation, attribute.params[0].expression).parts[0].value);
    }
    return undefined;
  }

  private invocation(main: UserFunction): Routine {
    const { code } = this.compilation;
    const parameters = [code.variable('u32'), code.variable('u32'), code.variable('u32')];
    const [group, lane, groups] = parameters.map((parameter) => code.get(parameter));
    const [zero, one] = [constant('u32', 0), constant('u32', 1)];
    const builtins: Partial<Record<string, Node[]>> = {
      workgroup_id: [group, zero, zero],
      num_workgroups: [groups, one, one],
      local_invocation_index: [lane],
      local_invocation_id: [lane, zero, zero],
      global_invocation_id: [
        code.op('add', code.op('mul', group, this.module.workgroupSize), lane),
        zero,
        zero,
      ],
    };
    const argument = ({ attributes = [] }: FnParamElem): Value => {
      const [name] = attributes.flatMap(({ attribute }) =>
        attribute.kind === '@builtin' ? attribute.param.name : [],
      );
      const parts = builtins[name] ?? refuse(`'${name}'`);
      return runtimeValue(vector('u32', parts.length), parts);
    };
    for (const { variable, value } of this.privates) initialise(code, variable, value);
    main.call(main.source.params.map(argument));
    return code.finish(parameters, []);
  }
}
