/**
 * Cycles until the residual is small. With acceleration, each iterate is the affine combination of
 * those since the last restart that has the least residual. For a linear problem that is the
 * generalised conjugate residual method, which is the form used here.
 */
import { brief, RunError } from "../../input/error.ts";
import type { Field } from "./composite.ts";
import type { Cycle, Stopwatch } from "./cycle.ts";
import { loops } from "./loops.ts";
import type { Corrector } from "./potential.ts";
import type { System } from "./system.ts";

const RESTART = 5;
const MOST_CYCLES = 1000;

/** Vectors that lie end to end. */
class Basis {
  readonly fields: Field[];
  readonly #all: Float64Array;

  constructor(private readonly system: System, count: number) {
    const { size, composite } = system, all = this.#all = new Float64Array(count * size);
    this.fields = Array.from(
      { length: count },
      (_, k) => composite.field(all.subarray(k * size, (k + 1) * size)),
    );
  }

  /** The products of `x` with as many of the vectors as `out` has room for. Collective. */
  dots(x: Field, out: Float64Array): Float64Array {
    const { size, composite: { crew: { comm, threads } } } = this.system;
    loops().basisDots(size, out.length, this.#all, x.all, out, threads);
    return comm.reduce("sum", out);
  }

  addTo(x: Field, factors: Float64Array): void {
    const { size, composite: { crew: { threads } } } = this.system;
    loops().basisAdd(size, factors.length, this.#all, factors, x.all, threads);
  }
}

/** Collective. */
export function productOf({ size, composite: { crew } }: System, x: Field, y: Field): number {
  const product = new Float64Array(1);
  loops().basisDots(size, 1, x.all, y.all, product, crew.threads);
  return crew.comm.reduce("sum", product)[0];
}

export class Iteration implements Corrector {
  readonly method = "multigrid";
  /** The cycles' corrections, and their currents made orthogonal. */
  readonly #corrections: Basis;
  readonly #images: Basis;

  constructor(
    private readonly system: System,
    private readonly cycle: Cycle,
    private readonly accelerated: boolean,
    private readonly phases: Stopwatch,
  ) {
    this.#corrections = new Basis(system, accelerated ? RESTART : 1);
    this.#images = new Basis(system, accelerated ? RESTART : 1);
  }

  improve(potential: Field, residual: Field, target: number): number {
    const norm = (): number => Math.sqrt(productOf(this.system, residual, residual));
    let cycles = 0, left = norm();
    this.phases.lap("multigrid");
    while (!(left <= target)) {
      if (cycles >= MOST_CYCLES || !Number.isFinite(left)) {
        throw new RunError(
          `The multigrid did not converge: after ${cycles} cycles the residual is ` +
            `${brief(left / target, 2)} times too large. Try method.solver: boomeramg.`,
        );
      }
      const steps: number[] = [], squares: number[] = [], overlaps: Float64Array[] = [];
      while (left > target && steps.length < this.#images.fields.length) {
        steps.push(this.#step(residual, squares, overlaps));
        left = norm();
        this.phases.lap("acceleration");
      }
      // Undoing the orthogonalisation turns the steps into factors of the corrections.
      for (let later = steps.length - 1; later > 0; later--) {
        overlaps[later].forEach((overlap, earlier) => steps[earlier] += overlap * steps[later]);
      }
      this.#corrections.addTo(potential, Float64Array.from(steps));
      this.phases.lap("acceleration");
      cycles += steps.length;
    }
    return cycles;
  }

  /** One cycle. Returns the multiple of its image that was taken from the residual. */
  #step(residual: Field, squares: number[], overlaps: Float64Array[]): number {
    const { system } = this, count = squares.length;
    const correction = this.#corrections.fields[count], image = this.#images.fields[count];
    this.cycle.apply(residual, correction);
    system.apply(correction, image);
    this.phases.lap("multigrid");
    const overlap = this.#images.dots(image, new Float64Array(count)).map((dot, k) =>
      -dot / squares[k]
    );
    this.#images.addTo(image, overlap);
    overlaps.push(overlap);
    squares.push(productOf(system, image, image));
    const step = this.accelerated ? productOf(system, image, residual) / squares[count] : 1;
    const { threads } = system.composite.crew;
    loops().basisAdd(system.size, 1, image.all, Float64Array.of(-step), residual.all, threads);
    return step;
  }
}
