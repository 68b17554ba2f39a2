import { bitsOf } from '../ir/constant-folding.js';
import {
  CANONICAL_NAN,
  type Effect,
  type Instruction,
  isConstant,
  isMath,
  isWide,
  type Kind,
  type Label,
  type MathName,
  Node,
  type NodeOp,
  type Routine,
} from '../ir/program.js';
import { Bytes } from './bytes.js';
import { allocateLocals } from './locals.js';
import { CODE, EXTENDED, opcodeOf, SIMD, TYPE, typeOf } from './opcodes.js';

/** Every access is to whole words. */
const ALIGNMENT = 2;

type FunctionIndices = ReadonlyMap<Routine | MathName, number>;

/** A function's locals and instructions. */
export function encodeRoutine(routine: Routine, functions: FunctionIndices): Bytes {
  const { indices, types } = allocateLocals(routine);
  const out = new Bytes();
  out.list(types.slice(routine.parameters.length), (type) => out.put(1, type));
  const writer = new CodeWriter(out, indices, functions);
  writer.write(routine.body);
  writer.push(routine.results);
  return out.put(CODE.end);
}

class CodeWriter {
  private readonly labels: (Label | undefined)[] = [];

  constructor(
    private readonly out: Bytes,
    private readonly locals: ReadonlyMap<Node, number>,
    private readonly functions: FunctionIndices,
  ) {}

  write(body: readonly Instruction[]): void {
    for (const instruction of body) {
      if (instruction instanceof Node) {
        if (instruction.lanes > 1) this.vector(instruction);
        else this.scalar(instruction);
        this.assign(instruction);
      } else {
        this.effect(instruction);
      }
    }
  }

  push(nodes: readonly Node[]): Bytes {
    const { out } = this;
    for (const node of nodes) {
      if (!isConstant(node)) out.put(CODE.localGet).unsigned(this.locals.get(node) as number);
      else if (isWide(node)) this.wideConstant(node.kind, BigInt(node.value));
      else if (node.kind !== 'f32') this.integer(bitsOf(node));
      else out.put(CODE.f32Const, ...[0, 8, 16, 24].map((shift) => (bitsOf(node) >>> shift) & 0xff));
    }
    return out;
  }

  private integer(value: number): Bytes {
    return this.out.put(CODE.i32Const).signed(value | 0);
  }

  private wideConstant(kind: Kind, bits: bigint): Bytes {
    if (kind === 'u64') return this.out.put(CODE.i64Const).signed64(bits);
    return this.out.put(CODE.f64Const, ...new Uint8Array(BigUint64Array.of(bits).buffer));
  }

  private assign(node: Node): void {
    this.out.put(CODE.localSet).unsigned(this.locals.get(node) as number);
  }

  private call(callee: Routine | MathName): Bytes {
    return this.out.put(CODE.call).unsigned(this.functions.get(callee) as number);
  }

  private apply(op: NodeOp, args: readonly Node[]): Bytes {
    return this.push(args).put(opcodeOf(op, args[0]));
  }

  private simd(opcode: number, args: readonly Node[]): Bytes {
    return this.push(args).put(CODE.simd).unsigned(opcode);
  }

  private scalar(node: Node): Bytes {
    const { op, kind, args, offset } = node;
    const [a, b] = args;
    if (isMath(op)) {
      for (const arg of args) this.push([arg]).put(CODE.f64FromF32);
      return this.call(op).put(CODE.f32FromF64);
    }
    if (isWide(node) || (args.length > 0 && isWide(a))) {
      const done = this.wideScalar(node);
      if (done) return done;
    }
    switch (op) {
      case 'get':
        return this.push(args);
      case 'extract':
        return this.simd(opcodeOf(op, { kind, lanes: 4 }), args).put(offset);
      case 'header':
        return this.integer(offset).put(CODE.i32Load, ALIGNMENT, 0);
      case 'load':
        return this.push(args).put(opcodeOf(op, node), ALIGNMENT).unsigned(offset);
      case 'xor':
        // Booleans are only ever negated this way, and engines merge this instruction into a branch.
        return kind === 'bool' ? this.push([a]).put(CODE.isZero) : this.apply(op, args);
      case 'select':
        return this.push(args).put(CODE.select);
      case 'bitcast':
        this.push(args);
        return typeOf(a) === typeOf(node)
          ? this.out
          : this.out.put(kind === 'f32' ? CODE.f32FromBits : CODE.bitsFromF32);
      case 'convert':
        return kind === 'f32'
          ? this.push(args).put(a.kind === 'u32' ? CODE.f32FromU32 : CODE.f32FromI32)
          : this.push(args).put(CODE.extended, kind === 'u32' ? EXTENDED.u32FromF32 : EXTENDED.i32FromF32);
      case 'min':
      case 'max':
        this.push([b, a]);
        this.apply('lt', op === 'min' ? [b, a] : [a, b]);
        // WGSL passes over a NaN, where WebAssembly's own instruction would return it.
        if (kind === 'f32') this.apply('ne', [a, a]).put(opcodeOf('or', { kind: 'bool', lanes: 1 }));
        return this.out.put(CODE.select);
      default:
        return this.apply(op, args);
    }
  }

  /** Writes the operations that differ for 64-bit values, and returns nothing for any other. */
  private wideScalar({ op, kind, args }: Node): Bytes | undefined {
    const [a, b] = args;
    const onIntegers = (name: NodeOp): number => opcodeOf(name, { kind: 'u64', lanes: 1 });
    switch (op) {
      case 'join':
        this.push([a]).put(CODE.u64FromU32);
        this.push([b]).put(CODE.u64FromU32, CODE.i64Const, 32, onIntegers('shl'), onIntegers('or'));
        return kind === 'f64' ? this.out.put(CODE.f64FromBits) : this.out;
      case 'low':
      case 'high':
        this.push(args);
        if (a.kind === 'f64') this.out.put(CODE.bitsFromF64);
        if (op === 'high') this.out.put(CODE.i64Const, 32, onIntegers('shr'));
        return this.out.put(CODE.u32FromU64);
      case 'canonical':
        this.wideConstant(kind, CANONICAL_NAN);
        this.push(args);
        return this.apply('ne', [a, a]).put(CODE.select);
      case 'bitcast':
        return this.push(args).put(kind === 'f64' ? CODE.f64FromBits : CODE.bitsFromF64);
      case 'convert':
        return this.push(args).put(
          kind === 'f32' ? CODE.f32FromF64 : a.kind === 'f32' ? CODE.f64FromF32 : CODE.f64FromU32,
        );
      default:
        return undefined;
    }
  }

  private vector(node: Node): void {
    const { op, kind, args, lanes, offset, picks = [] } = node;
    if (op === 'load' && args.length === 2) {
      this.simd(SIMD.load64Zero, args.toReversed()).put(ALIGNMENT).unsigned(offset);
      this.simd(SIMD.load64Lane, []).put(ALIGNMENT).unsigned(offset).put(1);
    } else if (op === 'load') {
      this.simd(lanes === 2 ? SIMD.load64Zero : SIMD.load, args)
        .put(ALIGNMENT)
        .unsigned(offset);
    } else if (op === 'shuffle') {
      this.simd(SIMD.shuffle, args).put(
        ...picks.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)),
      );
    } else if (op === 'gather') {
      args.forEach((arg, lane) => {
        if (lane === 0) this.simd(opcodeOf('splat', { kind: arg.kind, lanes }), [arg]);
        else this.simd(opcodeOf('replace', { kind: arg.kind, lanes }), [arg]).put(lane);
      });
    } else if (op === 'canonical') {
      this.simd(opcodeOf('ne', node), [args[1], args[0], args[0], args[0]]);
      this.simd(SIMD.bitselect, []);
    } else if (kind === 'f32' && (op === 'min' || op === 'max')) {
      this.simd(opcodeOf(op, node), [args[1], ...args]);
      this.simd(opcodeOf('ne', node), [args[0], args[0]]);
      this.simd(SIMD.bitselect, []);
    } else {
      this.simd(opcodeOf(op, node), args);
    }
  }

  private effect(effect: Effect): void {
    const { out, labels } = this;
    switch (effect.op) {
      case 'set':
        this.push(effect.args);
        this.assign(effect.variable);
        break;
      case 'store':
        effect.args.slice(1).reduce((offset, value) => {
          this.store(effect.args[0], offset, value, value.lanes === 2 ? 0 : effect.half);
          return offset + (isWide(value) ? 8 : 4);
        }, effect.offset);
        break;
      case 'clear':
        for (const operand of [effect.offset, 0, effect.bytes]) this.integer(operand);
        out.put(CODE.extended, EXTENDED.memoryFill, 0);
        break;
      case 'branch':
        out.put(CODE.br).unsigned(labels.length - 1 - labels.lastIndexOf(effect.label));
        break;
      case 'call':
        this.push(effect.args);
        this.call(effect.callee);
        for (const result of effect.results.toReversed()) this.assign(result);
        break;
      default:
        this.push(effect.args).put(CODE[effect.op], TYPE.none);
        labels.push(effect.op === 'block' ? effect.label : undefined);
        effect.bodies.forEach((body, k) => {
          if (k > 0 && body.length > 0) out.put(CODE.else);
          this.write(body);
        });
        if (effect.op === 'loop') out.put(CODE.br, 0);
        labels.pop();
        out.put(CODE.end);
    }
  }

  private store(address: Node, offset: number, value: Node, half?: number): void {
    if (value.lanes > 1) this.simd(half === undefined ? SIMD.store : SIMD.store64Lane, [address, value]);
    else this.push([address, value]).put(opcodeOf('store', value));
    this.out.put(ALIGNMENT).unsigned(offset);
    if (half !== undefined) this.out.put(half);
  }
}
