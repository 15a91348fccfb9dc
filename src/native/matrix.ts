import type { RbMatrix, RbSolver } from "./bindings/shim.ts";
import { Slot } from "./crossing.ts";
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
}

/** A PETSc matrix. All methods are collective. */
export class Matrix implements Disposable {
  readonly #handle: RbMatrix;

  constructor(private readonly halo: Halo, { starts, columns }: Pattern, values: Float64Array) {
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

  /** A solver, which keeps what it needs of the matrix alive by itself. */
  solver(settings: SolverSettings): Solver {
    const { prefix = "", method, preconditioner, relative, absolute } = settings;
    const slot = new Slot<"RbSolver">();
    shim().solverCreate(this.#handle, prefix, method, preconditioner, relative, absolute, slot);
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
