import type { RbMatrix, RbSolver } from "./bindings/shim.ts";
import { Slot, toCString } from "./crossing.ts";
import type { Halo } from "./halo.ts";
import { shim } from "./runtime.ts";

/** Compressed rows: one for each owned entry, with columns that count owned entries and ghosts. */
export interface Pattern {
  starts: Int32Array;
  columns: Int32Array;
}

export interface SolverSettings {
  /** A PETSc Krylov method, such as "cg". */
  method: string;
  /** "boomeramg", "block-icc" (incomplete Cholesky on each rank), or one of PETSc's names. */
  preconditioner: string;
  /** Bounds on the preconditioned residual's 2-norm: as a share of the right side's, and plain. */
  relative: number;
  absolute: number;
  /** What PETSc options must start with to apply to this solver. */
  prefix?: string;
  /** What the preconditioner is built from. It is built again only when that matrix changes. */
  approximation?: Matrix;
  /** For "fieldsplit": each owned row's field, from 0. Its options start with `fieldsplit_0_`. */
  fields?: Int32Array;
  /** PETSc options without dash or prefix, for this solver alone. The user's own come first. */
  defaults?: Record<string, string | number>;
  /** Iterations that are taken even from a guess that is within the bounds. */
  fewest?: number;
}

/** How a matrix's rows are shared, and the global row that each local column stands for. */
export type Layout = Pick<Halo, "comm" | "owned" | "numbering">;

/** A PETSc matrix. All methods are collective. */
export class Matrix implements Disposable {
  readonly #handle: RbMatrix;

  constructor(private readonly halo: Layout, { starts, columns }: Pattern, values: Float64Array) {
    const slot = new Slot<"RbMatrix">();
    shim().matrixCreate(
      halo.comm.handle,
      halo.owned,
      starts,
      columns,
      values,
      halo.numbering(),
      slot,
    );
    this.#handle = slot.handle;
  }

  /**
   * A function that gives new values to the entries of `pattern`, and skips those that the matrix
   * lacks. They may be a block of it: its rows then start at the owned row `first`, and `numbering`
   * has the global row of each of its columns.
   */
  updater(
    { starts, columns }: Pattern,
    first = 0,
    numbering: Float64Array = this.halo.numbering(),
  ): (values: Float64Array) => void {
    const rows = starts.length - 1, places = new Int32Array(starts[rows]);
    shim().matrixLocate(this.#handle, first, rows, starts, columns, numbering, places);
    return (values) => shim().matrixOverwrite(this.#handle, places.length, places, values);
  }

  /** Has solvers keep `vector`, which the matrix takes to zero, out of what they add to a guess. */
  setNullSpace(vector: Float64Array): void {
    shim().matrixSetNullSpace(this.#handle, vector);
  }

  /** A solver, which keeps what it needs of the matrices alive by itself, and follows updates. */
  solver(settings: SolverSettings): Solver {
    const { method, relative, absolute, approximation = this, fewest = 0 } = settings;
    const { prefix = "", preconditioner, fields = new Int32Array(0), defaults = {} } = settings;
    const slot = new Slot<"RbSolver">(), options = Object.entries(defaults);
    const source = approximation.#handle, words = toCString(options.flat().join("\0"));
    shim().solverCreate(this.#handle, source, method, relative, absolute, fewest, slot);
    shim().solverSetUp(slot.handle, prefix, preconditioner, fields, options.length, words);
    return new Solver(slot.handle);
  }

  /** A rank for each owned row, such that ranks have equal shares and few entries join them. */
  partition(): Int32Array {
    const ranks = new Int32Array(this.halo.owned);
    shim().matrixPartition(this.#handle, ranks);
    return ranks;
  }

  [Symbol.dispose](): void {
    shim().matrixDestroy(this.#handle);
  }
}

/** A PETSc linear solver. */
export class Solver implements Disposable {
  readonly #iterations = new Int32Array(1);

  constructor(private readonly handle: RbSolver) {}

  /** The Krylov method in use after PETSc's options, or "direct". */
  get method(): string {
    return shim().solverMethod(this.handle);
  }

  /** Improves the guess `x` and returns the iterations. Throws unless it converges. Collective. */
  solve(b: Float64Array, x: Float64Array): number {
    shim().solverSolve(this.handle, b, x, this.#iterations);
    return this.#iterations[0];
  }

  [Symbol.dispose](): void {
    shim().solverDestroy(this.handle);
  }
}
