/**
 * A large butterfly as two loops. A software driver spends nearly all its compile time on each load and store in the
 * text, and hardly any on arithmetic, so looping over the accesses lets a radix of 64 or 128 compile faster than a
 * straight-line 32.
 *
 * The butterfly is a matrix held in registers. One loop loads and transforms its rows, and the other transforms and
 * stores its columns. Registers cannot be indexed, so each round picks its own with an `if`.
 */
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { codelet, rotated } from './codelet.js';
import { add, mul } from '../math/indices.js';
import type { PassMode, Pass, Stage } from './pass.js';
import { storeRealBins } from './real-bins.js';
import type { ButterflyPlace, Operands } from './operands.js';

/** The numbers of rows and columns. They are parameters, since a driver would unroll loops with constant bounds. */
export function loopBounds({ shape: { rows }, lineLength }: Pass): readonly Source[] {
  return rows ? [uint('rows', rows), uint('columns', lineLength / rows)] : [];
}

/** The rows or the columns. Element `k` of round `r` is number `r + count·k` among the butterfly's inputs or results. */
interface MatrixLoop {
  readonly name: string;
  readonly count: number;
  readonly bound: Source;
  readonly width: number;
  cell(round: number, k: number): number;
}

/** One butterfly's registers, and the bin that twiddles its inputs. */
interface Matrix {
  readonly name: string;
  readonly bin: string;
}

export class RolledButterfly {
  private readonly stage: Stage;
  private readonly rows: MatrixLoop;
  private readonly columns: MatrixLoop;

  constructor(
    private readonly pass: Pass,
    private readonly table: Part,
    [rowCount, columnCount]: readonly Source[],
  ) {
    [this.stage] = pass.stages;
    const { rows = 1 } = pass.shape;
    const columns = this.stage.radix / rows;
    this.rows = {
      name: 'row',
      count: rows,
      bound: rowCount,
      width: columns,
      cell: (r, k) => r * columns + k,
    };
    this.columns = {
      name: 'col',
      count: columns,
      bound: columnCount,
      width: rows,
      cell: (r, k) => k * columns + r,
    };
  }

  run(mode: PassMode, { bin }: ButterflyPlace, inputs: Operands, results: Operands): Part {
    const { rows, columns } = this;
    const own = { name: 'own', bin };
    const storeRows = this.loop(rows, [
      this.take(rows, own, 'y'),
      this.twiddle('y', own),
      store(rows, inputs),
    ]);
    if (mode === 'transposed')
      return [
        this.declare(own),
        this.loop(columns, [load(this.pass, columns, results), this.put(columns, own, 'x')]),
        storeRows,
      ];
    if (mode === 'forward')
      return [
        this.loadRows(own, inputs),
        this.loop(columns, [this.take(columns, own, 'y'), store(columns, results)]),
      ];
    const between = each(columns, results, (k, index) => code`y[${k}] = ${mode}(y[${k}], ${index});`);
    return [
      this.loadRows(own, inputs),
      this.loop(columns, [this.take(columns, own, 'y'), between, this.put(columns, own, 'y')]),
      storeRows,
    ];
  }

  /** Runs the butterflies of a line and of its mirror image, and stores the real transform's bins of both. */
  separate(
    places: readonly [own: ButterflyPlace, mirror: ButterflyPlace],
    inputsAt: (place: ButterflyPlace) => Operands,
    stored: Range,
    twiddleOf: (bin: string) => Part,
  ): Part {
    const { pass, columns } = this;
    const [own, mirror] = ['own', 'mirror'].map((name, k) => ({ name, bin: places[k].bin }));
    const reversed = { ...columns, cell: (r: number, k: number) => columns.cell(columns.count - 1 - r, k) };
    return [
      this.loadRows(own, inputsAt(places[0])),
      this.loadRows(mirror, inputsAt(places[1])),
      this.loop(columns, [
        this.take(columns, own, 'y'),
        this.take(reversed, mirror, 'mirrored'),
        `let first_bin = ${add(own.bin, mul(columns.name, pass.span))};`,
        storeRealBins(pass, stored, {
          count: columns.width,
          own: 'y',
          mirrored: 'mirrored',
          line: places[0].line,
          bin: 'first_bin',
          twiddle: twiddleOf('first_bin'),
        }),
      ]),
    ];
  }

  private loadRows(matrix: Matrix, operands: Operands): Part {
    const { rows } = this;
    return [
      this.declare(matrix),
      this.loop(rows, [
        load(this.pass, rows, operands),
        this.twiddle('x', matrix),
        this.put(rows, matrix, 'x'),
      ]),
    ];
  }

  /** The registers, and the part of each twiddle that is the same for every row. */
  private declare({ name, bin }: Matrix): Part {
    const { radix, rowRoots } = this.stage;
    const { count, bound } = this.columns;
    const shifted = times(count - 2, (k) => `${name}_w[${k + 1}], `).join('');
    return [
      code`var ${name}: array<${this.pass.math.complex}, ${radix}>;`,
      rowRoots &&
        code`var ${name}_w: array<${this.pass.math.complex}, ${count - 1}>;
        for (var k = 1u; k < ${bound}; k++) {
          ${name}_w = array(${shifted}${this.pass.twiddles.lookUp(this.table, rowRoots, 'k', bin)});
        }`,
    ];
  }

  private twiddle(values: string, { name, bin }: Matrix): Part {
    const { roots } = this.stage;
    const factor = (k: number): Part => (k === 0 ? 'w' : this.pass.math.multiply('w', `${name}_w[${k - 1}]`));
    return (
      roots && [
        code`let w = ${this.pass.twiddles.lookUp(this.table, roots, this.rows.name, bin)};`,
        times(
          this.rows.width,
          (k) => code`${values}[${k}] = ${this.pass.math.multiply(`${values}[${k}]`, factor(k))};`,
        ),
      ]
    );
  }

  private loop({ name, bound }: MatrixLoop, body: Part): Part {
    return code`for (var ${name} = 0u; ${name} < ${bound}; ${name}++) {
      ${body}
    }`;
  }

  /** Transforms `values` into this round's registers. */
  private put(loop: MatrixLoop, { name }: Matrix, values: string): Part {
    const keep = (round: number, k: number): Part =>
      code`${name}[${loop.cell(round, k)}] = ${rotated(this.pass.math, `t[${k}]`, round * k, this.stage.radix)};`;
    return [
      code`let t = ${codelet(this.pass.math, loop.width)}(${values});`,
      times(
        loop.count,
        (round) => code`if (${loop.name} == ${round}u) {
        ${times(loop.width, (k) => keep(round, k))}
      }`,
      ),
    ];
  }

  /** Transforms this round's registers into `values`. An `if` that only moved them would become a select in every round. */
  private take(loop: MatrixLoop, { name }: Matrix, values: string): Part {
    const cells = (round: number): string =>
      times(loop.width, (k) => `${name}[${loop.cell(round, k)}]`).join(', ');
    const dft = codelet(this.pass.math, loop.width);
    return [
      code`var ${values}: array<${this.pass.math.complex}, ${loop.width}>;`,
      times(
        loop.count,
        (round) => code`if (${loop.name} == ${round}u) { ${values} = ${dft}(array(${cells(round)})); }`,
      ),
    ];
  }
}

/** Runs `statement` for each of the operands that this round takes. */
function each(
  { name, count, width }: MatrixLoop,
  operands: Operands,
  statement: (k: number, index: Part) => Part,
): Part {
  return [
    code`let start = ${operands.start} + ${mul(name, operands.step)};`,
    times(width, (k) => statement(k, add('start', k * count * operands.step))),
  ];
}

const load = ({ math }: Pass, loop: MatrixLoop, operands: Operands): Part => [
  code`var x: array<${math.complex}, ${loop.width}>;`,
  each(loop, operands, (k, index) => code`x[${k}] = ${operands.load(index)};`),
];

const store = (loop: MatrixLoop, operands: Operands): Part =>
  each(loop, operands, (k, index) => operands.store(index, `y[${k}]`));
