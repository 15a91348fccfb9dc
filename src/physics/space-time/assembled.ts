/** Newton's linear systems as a matrix with all fields of a node together, for PETSc's solvers. */
import { RunError } from "../../input/error.ts";
import { Matrix, type Solver, type SolverSettings } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { RowList } from "../../spaces/forest/rows.ts";
import { DIRECT, prefixed } from "../emi/solvers.ts";
import type { Equations } from "./equations.ts";
import { LEAK, type LinearSolver, MOST_ITERATIONS, NewtonFailure } from "./newton.ts";

export type AssembledKind = "direct" | "block-jacobi" | "schwarz";

/** The fewest subdomains, over all ranks; and the layers of nodes by which Schwarz's overlap. */
const SUBDOMAINS = 4, OVERLAP = 2;

function settingsOf(kind: AssembledKind, ranks: number) {
  if (kind === "direct") return DIRECT;
  const blocks = Math.ceil(SUBDOMAINS / ranks), schwarz = kind === "schwarz";
  return {
    method: "gmres",
    preconditioner: schwarz ? "asm" : "bjacobi",
    defaults: {
      ksp_pc_side: "right",
      ksp_max_it: MOST_ITERATIONS,
      ...prefixed("sub_", { pc_type: "lu", ...DIRECT.defaults }),
      ...schwarz
        ? { pc_asm_local_blocks: blocks, pc_asm_overlap: OVERLAP }
        : { pc_bjacobi_local_blocks: blocks },
    },
  } satisfies Partial<SolverSettings>;
}

/** `matrix` times a factor for each column's node, in the rows and the columns of two fields. */
interface Block {
  row: number;
  column: number;
  matrix: Float64Array;
  sign: number;
  factors?: Float64Array;
}

/** Collective. */
function blocksOf(
  { couplings, matrices, parabolic, potentials, reaction, states }: Equations,
): Block[] {
  const halo = couplings.halo(),
    entries = reaction?.kinetics.entries ?? [],
    count = entries.length / 2;
  const cells: Block[] = Array.from({ length: states + 1 }, (_, field) => (
    { row: field, column: field, matrix: field ? matrices.states : matrices.voltage, sign: 1 }
  ));
  for (let e = 0; e < count; e++) {
    const factors = halo.vector();
    for (let node = 0; node < halo.owned; node++) {
      factors[node] = reaction!.slopes[count * node + e];
    }
    halo.update(factors);
    cells.push({
      row: entries[2 * e],
      column: entries[2 * e + 1],
      matrix: matrices.mass,
      sign: -1,
      factors,
    });
  }
  // The unknowns that a cell's field is made of, with their signs. Its equation goes to the same rows.
  const spread = (field: number): number[][] =>
    field ? [[potentials - 1 + field, 1]] : [[0, 1], ...parabolic ? [[1, -1]] : []];
  const blocks = cells.flatMap((block) =>
    spread(block.row).flatMap(([row, a]) =>
      spread(block.column).map(([column, b]) => ({
        ...block,
        row,
        column,
        sign: a * b * block.sign,
      }))
    )
  );
  if (potentials === 1) return blocks;
  const outside = matrices.outside.slice();
  for (let node = 0; node < halo.owned; node++) outside[couplings.diagonalOf(node)] *= 1 + LEAK;
  return [
    ...blocks,
    ...(parabolic ? [[0, 0]] : [[0, 0], [0, 1], [1, 0], [1, 1]])
      .map(([row, column]) => ({ row, column, matrix: matrices.inside, sign: 1 })),
    { row: 1, column: 1, matrix: outside, sign: 1 },
  ];
}

export class AssembledSolver implements LinearSolver {
  method: string;
  /** For each owned row of the matrix, its place in the equations' vectors. */
  readonly #places: Int32Array;
  #matrix?: Matrix;
  /** With the goal that it was made for. */
  #solver?: [Solver, number];

  constructor(private readonly equations: Equations, private readonly kind: AssembledKind) {
    const width = equations.potentials + equations.states;
    this.method = kind === "direct" ? kind : "gmres";
    this.#places = new Int32Array(equations.weights.length).map((_, row) => {
      const [first, stride] = equations.placeOf(row % width);
      return first + stride * Math.floor(row / width);
    });
  }

  prepare(): void {
    if (this.#matrix && !this.equations.reaction) return;
    const { couplings: { columns, numbers, starts, team }, potentials, states, weights } =
      this.equations;
    const width = potentials + states, list = new RowList();
    const blocks = Map.groupBy(blocksOf(this.equations), ({ row }) => row);
    this.#places.forEach((place, row) => {
      const node = Math.floor(row / width);
      for (const { column, factors, matrix, sign } of blocks.get(row % width)!) {
        for (let k = starts[node]; k < starts[node + 1]; k++) {
          const value = sign * matrix[k] * (factors?.[columns[k]] ?? 1);
          list.add(width * columns[k] + column, weights[place] * value);
        }
      }
      list.endRow();
    });
    const numbering = (): Float64Array =>
      new Float64Array(width * numbers.length).map((_, k) =>
        width * numbers[Math.floor(k / width)] + k % width
      );
    const rows = list.rows();
    this[Symbol.dispose]();
    this.#matrix = new Matrix(
      { comm: team.comm, owned: weights.length, numbering },
      rows,
      rows.weights,
    );
    release(rows.columns, rows.weights);
  }

  solve(residual: Float64Array, step: Float64Array, goal: number): number {
    const places = this.#places, x = new Float64Array(places.length);
    const settings = settingsOf(this.kind, this.equations.couplings.team.comm.size);
    if (this.#solver?.[1] !== goal) {
      this.#solver?.[0][Symbol.dispose]();
      this.#solver = undefined;
      this.#solver = [this.#matrix!.solver({ ...settings, relative: 0, absolute: goal }), goal];
    }
    const [solver] = this.#solver;
    this.method = solver.method;
    try {
      const iterations = solver.solve(Float64Array.from(places, (place) => residual[place]), x);
      places.forEach((place, row) => step[place] = x[row]);
      return iterations;
    } catch (error) {
      if (!(error instanceof RunError && error.message.includes("did not converge"))) throw error;
      throw new NewtonFailure(error.message);
    }
  }

  [Symbol.dispose](): void {
    this.#matrix?.[Symbol.dispose]();
    this.#solver?.[0][Symbol.dispose]();
    this.#matrix = this.#solver = undefined;
  }
}
