import { times } from '../core/math.js';
import type { Access, Width } from './source.js';

const WORD_TYPES = { 1: 'u32', 2: 'vec2u', 4: 'vec4u' };

const plus = (index: string, offset: number): string => (offset === 0 ? index : `${index} + ${offset}u`);

interface Accessor {
  readonly name: string;
  readonly access: Access;
  readonly width: Width;
}

/** What an accessor takes after its index, as declared and as passed on, and the type that it returns, if any. */
export function accessorForm(
  access: Access,
  width: Width,
): { declared: string; passed: string; returns: string } {
  const type = WORD_TYPES[width];
  const swaps = access === 'atomicCompareExchangeWeak';
  const operands =
    access === 'load'
      ? []
      : swaps
        ? ['expected', 'words']
        : access === 'storeBits'
          ? ['mask', 'words']
          : ['words'];
  return {
    declared: operands.map((name) => `, ${name}: ${type}`).join(''),
    passed: operands.map((name) => `, ${name}`).join(''),
    returns: access.startsWith('store') ? '' : swaps ? 'bool' : type,
  };
}

/**
 * One buffer in one kernel. A buffer may be bound only once, whatever views reach it, so it is bound as raw words,
 * as wide as its accesses allow, and each access goes through a function that is written once all are known.
 */
export class Binding {
  readonly accessors: Accessor[] = [];

  constructor(
    readonly name: string,
    private readonly maxWidth: number,
  ) {}

  get writes(): boolean {
    return this.accessors.some(({ access }) => access !== 'load');
  }

  /** Whether the kernel never sees what the buffer holds. */
  get onlyStores(): boolean {
    return this.accessors.every(({ access }) => access.startsWith('store'));
  }

  private get atomic(): boolean {
    return this.accessors.some(({ access }) => access === 'storeBits' || access.startsWith('atomic'));
  }

  /** A store to one component may rewrite the whole vector, so the narrowest shared store sets a ceiling. */
  private get width(): Width {
    if (this.atomic) return 1;
    const widest = Math.max(...this.accessors.map(({ width }) => width));
    const stores = this.accessors.filter(({ access }) => access === 'store').map(({ width }) => width);
    return Math.min(widest, this.maxWidth, ...stores) as Width;
  }

  variable(index: number): string {
    const mode = this.writes ? 'read_write' : 'read';
    const element = this.atomic ? 'atomic<u32>' : WORD_TYPES[this.width];
    return `@group(0) @binding(${index}) var<storage, ${mode}> ${this.name}: array<${element}>;`;
  }

  functions(): string[] {
    return this.accessors.map(({ name, access, width }) => {
      const { declared, passed, returns } = accessorForm(access, width);
      return `fn ${name}(i: u32${declared})${returns && ` -> ${returns}`} { ${this.body(access, width, passed)} }`;
    });
  }

  private body(access: Access, width: Width, operands: string): string {
    const word = `&${this.name}[i]`;
    if (access === 'load') return `return ${this.load(width)};`;
    if (access === 'storeBits') return `_ = atomicAnd(${word}, ~mask); _ = atomicOr(${word}, words);`;
    if (access.startsWith('store')) return this.store(width);
    return `return ${access}(${word}${operands})${access === 'atomicCompareExchangeWeak' ? '.exchanged' : ''};`;
  }

  private load(width: Width): string {
    const pieces = this.places(width).map((place) => (this.atomic ? `atomicLoad(&${place})` : place));
    return pieces.length === 1 ? pieces[0] : `${WORD_TYPES[width]}(${pieces.join(', ')})`;
  }

  private store(width: Width): string {
    const places = this.places(width);
    const step = width / places.length;
    const statements = places.map((place, k) => {
      const piece = places.length === 1 ? 'words' : `words.${'xyzw'.slice(k * step, (k + 1) * step)}`;
      return this.atomic ? `atomicStore(&${place}, ${piece});` : `${place} = ${piece};`;
    });
    return statements.join(' ');
  }

  /** The references that together make up access `i` of this width. */
  private places(width: Width): string[] {
    if (width === this.width) return [`${this.name}[i]`];
    if (width > this.width) {
      const count = width / this.width;
      return times(count, (k) => `${this.name}[${plus(`${count}u * i`, k)}]`);
    }
    const share = this.width / width;
    const component = (k: number): string =>
      width === 1 ? `i % ${share}u` : plus(`i % ${share}u * ${width}u`, k);
    return times(width, (k) => `${this.name}[i / ${share}u][${component(k)}]`);
  }
}
