/**
 * Rewrites a kernel so that it logs its accesses to storage and workgroup arrays, and its barriers, as it does its work.
 *
 * Each access is logged with its path: a hash of the calls and the loop iterations that led to it. Invocations that
 * reach a site by the same path would do so together on a GPU, however this device schedules them.
 */
import type {
  AbstractElem,
  BlockElem,
  ComponentExpression,
  ComponentMemberExpression,
  ExpressionElem,
  FnElem,
  FunctionCallExpression,
  Statement,
} from 'wesl/core';
import { parse } from '../../src/backend/host/wgsl/parse.js';
import type { Module } from '../../src/codegen/builder.js';
import { type Layout, layoutOf, strideOf } from './layout.js';
import { bitmapOf, logFunctions } from './log.js';

/** An `'update'` both loads and stores. */
export type Use = 'load' | 'store' | 'update';

export interface AccessSite {
  readonly variable: string;
  /** Its place among the module's bindings. Workgroup memory has none. */
  readonly buffer?: number;
  readonly use: Use;
  /** Of what is accessed. */
  readonly layout: Layout;
  /** The line of WGSL. */
  readonly text: string;
}

export type Site = AccessSite | 'barrier';

/** `workgroupUniformLoad` has a barrier on each side. */
const BARRIERS = new Map([
  ['workgroupBarrier', 1],
  ['storageBarrier', 1],
  ['workgroupUniformLoad', 2],
]);

/** The module, with the log as one more binding, and the sites that the log's numbers stand for. */
export function instrument(module: Module): { module: Module; sites: readonly Site[] } {
  const rewriter = new Rewriter(module.code);
  const code = rewriter.rewrite() + logFunctions(module.bindings.length + 1);
  const bindings = [...module.bindings, { buffer: NaN, writes: true }];
  return { module: { ...module, code, bindings }, sites: rewriter.sites };
}

type Selection = ComponentExpression | ComponentMemberExpression;

/** It only inserts text, and never a line break, so a compiler's line numbers stay true. */
class Rewriter {
  readonly sites: Site[] = [];
  private readonly declarations: AbstractElem[];
  private readonly variables = new Map<string, { layout: Layout; buffer?: number }>();
  private readonly functions = new Map<string, FnElem>();
  private readonly insertions: [offset: number, text: string][] = [];
  /** An expression for the path at the point being rewritten. */
  private path = 'trace_path';
  private statementStart = 0;

  constructor(private readonly source: string) {
    this.declarations = parse(source);
    for (const declaration of this.declarations) {
      if (declaration.kind === 'fn') this.functions.set(declaration.name.ident.originalName, declaration);
      if (declaration.kind !== 'gvar' || !declaration.name.typeRef) continue;
      const space = declaration.template?.[0].name;
      if (space !== 'storage' && space !== 'workgroup') continue;
      const name = declaration.name.decl.ident.originalName;
      const binding = new RegExp(`@binding\\((\\d+)\\) var<storage[^>]*> ${name}:`).exec(source);
      const layout = layoutOf(declaration.name.typeRef, this.declarations);
      this.variables.set(name, { layout, buffer: binding ? Number(binding[1]) - 1 : undefined });
    }
  }

  rewrite(): string {
    for (const [name, { name: declared, body }] of this.functions) {
      if (name === 'main')
        this.insert(body.start + 1, 'trace_begin(workgroup_id.x, local_id.x); let trace_path = 0u;');
      else this.insertAfter('(', declared.end, 'trace_path: u32, ');
      this.block(body);
    }
    let done = 0;
    const pieces = this.insertions
      .toSorted(([a], [b]) => a - b)
      .map(([offset, text]) => this.source.slice(done, (done = offset)) + text);
    return pieces.join('') + this.source.slice(done);
  }

  private insert(offset: number, text: string): void {
    this.insertions.push([offset, text]);
  }

  private insertAfter(bracket: string, from: number, text: string): void {
    this.insert(this.source.indexOf(bracket, from) + 1, text);
  }

  private block({ body }: BlockElem): void {
    for (const statement of body) {
      this.statementStart = statement.start;
      this.statement(statement);
    }
  }

  private statement(statement: Statement | undefined): void {
    switch (statement?.kind) {
      case 'block':
        return this.block(statement);
      case 'if':
        this.expression(statement.condition);
        this.block(statement.body);
        return this.statement(statement.else);
      case 'switch':
        this.expression(statement.selector);
        return statement.clauses.forEach(({ body }) => this.block(body));
      case 'for':
      case 'while':
      case 'loop':
        return this.loop(statement);
      case 'continuing':
        this.block(statement.body);
        return this.expression(statement.breakIf);
      case 'assign':
        if (statement.lhs.kind !== 'phony')
          this.expression(statement.lhs, statement.op.value === '=' ? 'store' : 'update');
        return this.expression(statement.rhs);
      case 'increment':
      case 'decrement':
        return this.expression(statement.target, 'update');
      case 'call':
        return this.expression(statement.call);
      case 'var':
      case 'let':
        return this.expression(statement.init);
      case 'return':
        return this.expression(statement.value);
      case 'break':
        return this.expression(statement.condition);
    }
  }

  private loop(loop: Extract<Statement, { kind: 'for' | 'while' | 'loop' }>): void {
    const [outer, turn] = [this.path, `trace_turn${loop.start}`];
    this.insert(loop.start, `{ var ${turn} = 0u; `);
    this.path = `trace_step(${outer}, ${turn})`;
    if (loop.kind === 'for') [loop.init, loop.update].forEach((part) => this.statement(part));
    if (loop.kind !== 'loop') this.expression(loop.condition);
    this.insert(loop.body.start + 1, ` ${turn}++;`);
    this.block(loop.body);
    this.insert(loop.body.end, ' }');
    this.path = outer;
  }

  private expression(expression: ExpressionElem | undefined, use: Use = 'load'): void {
    switch (expression?.kind) {
      case 'parenthesized-expression':
      case 'unary-expression':
        return this.expression(expression.expression, use);
      case 'binary-expression':
        this.expression(expression.left);
        return this.expression(expression.right);
      case 'call-expression':
        return this.call(expression);
      case 'component-expression':
      case 'component-member-expression':
        return this.selection(expression, use);
    }
  }

  private call({ function: callee, arguments: args, start }: FunctionCallExpression): void {
    const name = (callee.kind === 'ref' ? callee.ident : callee.name).originalName;
    if (this.functions.has(name)) this.insertAfter('(', start, `trace_step(${this.path}, ${start}u), `);
    for (let k = 0; k < (BARRIERS.get(name) ?? 0); k++)
      this.insert(
        this.statementStart,
        `trace_record(${this.sites.push('barrier') - 1}u, ${this.path}, 0u); `,
      );
    const isUpdate = name.startsWith('atomic') && name !== 'atomicLoad';
    const use = name === 'atomicStore' ? 'store' : isUpdate ? 'update' : 'load';
    args.forEach((argument, k) => this.expression(argument, k === 0 ? use : 'load'));
  }

  /** A run of indices and members, such as `tile[i].x`. If it starts at a traced array, its first index is logged. */
  private selection(whole: Selection, use: Use): void {
    const steps: Selection[] = [];
    let root: ExpressionElem = whole;
    for (
      ;
      root.kind === 'component-expression' || root.kind === 'component-member-expression';
      root = root.base
    )
      steps.unshift(root);
    this.expression(root, use);
    const variable = root.kind === 'ref' ? root.ident.originalName : '';
    const { layout: { element } = {}, buffer } = this.variables.get(variable) ?? {};
    const traced = element && steps[0].kind === 'component-expression';
    if (traced) {
      const { offset, layout } = this.within(element, steps.slice(1));
      const site = this.sites.push({ variable, buffer, use, layout, text: this.lineAt(root.start) }) - 1;
      const trace =
        buffer === undefined ? 'trace_workgroup(' : `trace_global(${bitmapOf(buffer, use !== 'load')}u, `;
      this.insertAfter(
        '[',
        root.end,
        `${trace}${site}u, ${this.path}, ${strideOf(element)}u, ${offset}, u32(`,
      );
    }
    for (const step of steps) if (step.kind === 'component-expression') this.expression(step.access);
    if (traced) this.insert(steps[0].end - 1, '))');
  }

  /** The part of an element that `steps` select. A swizzle counts as its whole vector. */
  private within(element: Layout, steps: readonly Selection[]): { offset: string; layout: Layout } {
    let [offset, layout] = ['0u', element];
    for (const step of steps) {
      if (step.kind === 'component-member-expression') {
        const member = layout.members?.[step.access.name];
        if (!member) break;
        [offset, layout] = [`${offset} + ${member.offset}u`, member.layout];
      } else if (layout.element) {
        const index = this.source.slice(this.source.indexOf('[', step.base.end) + 1, step.end - 1);
        if (/\w\s*\(/.test(index)) throw new Error(`The model cannot repeat the inner index '${index}'.`);
        [offset, layout] = [`${offset} + u32(${index}) * ${strideOf(layout.element)}u`, layout.element];
      }
    }
    return { offset, layout };
  }

  private lineAt(offset: number): string {
    return this.source.slice(this.source.lastIndexOf('\n', offset), this.source.indexOf('\n', offset)).trim();
  }
}
