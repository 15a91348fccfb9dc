/** Where the loops over all unknowns run: on the host, or on a device with a memory of its own. */
import type { KernelsLibrary } from "./bindings/kernels.ts";
import type { Halo } from "./halo.ts";
import { kernels } from "./kernels.ts";
import { Matrix, type Pattern, type Solver, type SolverSettings } from "./matrix.ts";

export type Loops = Pick<
  KernelsLibrary,
  "vectorCombine" | "vectorCombine3" | "differencesApply" | "beatsFollow"
>;

/** Copies an array's values between the processor and the host. */
export interface Transfer<Values = Float64Array> {
  /** To the host. */
  fetch(array: Values): void;
  /** From the host. */
  store(array: Values): void;
}

export type Exchange = Pick<Halo, "begin" | "end" | "update">;
export type LinearSolver = Pick<Solver, "method" | "solve" | typeof Symbol.dispose>;

/**
 * An array is always named by its host copy. A device takes its values when a loop first uses it,
 * and from then on the two copies meet only in `fetch` and `store`.
 */
export interface Processor extends Transfer<ArrayBufferView> {
  readonly loops: Loops;
  /** For the entries `points` alone. */
  some(points: Int32Array): Transfer;
  /** Fills the ghosts of the processor's copies. Collective. */
  exchange(halo: Halo): Exchange;
  /** For a symmetric positive definite matrix, which is copied. Collective. */
  solver(
    halo: Halo,
    pattern: Pattern,
    values: Float64Array,
    settings: SolverSettings,
  ): LinearSolver;
}

const IN_PLACE = { fetch() {}, store() {} };

export const HOST: Processor = {
  ...IN_PLACE,
  get loops(): Loops {
    return kernels();
  },
  some: () => IN_PLACE,
  exchange: (halo) => halo,
  solver(halo, pattern, values, settings) {
    using matrix = new Matrix(halo, pattern, values);
    return matrix.solver(settings);
  },
};
