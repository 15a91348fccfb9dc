import { RunError } from "../../input/error.ts";
import type { Halo } from "../halo.ts";
import type { Pattern, SolverSettings } from "../matrix.ts";
import type { LinearSolver } from "../processor.ts";
import type { DeviceProcessor } from "./processor.ts";

const MOST_ITERATIONS = 10_000;
/** A sum is spread over one group of work items for this many entries, up to `MOST_GROUPS`. */
const ENTRIES_PER_GROUP = 1024, MOST_GROUPS = 1024;

/** Jacobi-preconditioned conjugate gradients on the device, with PETSc's test. Collective. */
export function conjugateGradients(
  device: DeviceProcessor,
  halo: Halo,
  pattern: Pattern,
  given: Float64Array,
  { relative, absolute }: SolverSettings,
): LinearSolver {
  const { comm, owned: n } = halo, exchange = device.exchange(halo);
  const starts = pattern.starts.slice(), columns = pattern.columns.slice(), values = given.slice();
  const inverse = new Float64Array(n).map((_, row) =>
    1 / values[columns.indexOf(row, starts[row])]
  );
  const [r, z, p, q] = [0, 0, 0, 0].map(() => halo.vector()), { vectorCombine } = device.loops;
  const sums = new Float64Array(2 * Math.min(MOST_GROUPS, Math.ceil((n + 1) / ENTRIES_PER_GROUP)));
  const summed = (kernel: string, ...arrays: Float64Array[]): Float64Array =>
    comm.reduce("sum", device.reduce(kernel, n, arrays, sums));
  const multiply = (x: Float64Array): void =>
    device.loop("product", n, starts, columns, values, 1, exchange.update(x), 0, 0, q);

  function solve(b: Float64Array, x: Float64Array): number {
    const enough = Math.max(
      relative ** 2 * summed("precondition", inverse, b, z)[1],
      absolute ** 2,
    );
    multiply(x);
    vectorCombine(n, r, 1, b, -1, q, 1);
    for (let count = 0, before = Infinity;; count++) {
      const [rz, zz] = summed("precondition", inverse, r, z);
      if (zz <= enough) return count;
      if (count === MOST_ITERATIONS || !Number.isFinite(zz)) {
        throw new RunError(
          `The linear solver on the device did not converge in ${count} iterations.`,
        );
      }
      vectorCombine(n, p, 1, z, rz / before, p, 1);
      multiply(p);
      const length = rz / summed("inner", p, q)[0];
      vectorCombine(n, x, 1, x, length, p, 1);
      vectorCombine(n, r, 1, r, -length, q, 1);
      before = rz;
    }
  }
  return { method: "cg", solve, [Symbol.dispose]() {} };
}
