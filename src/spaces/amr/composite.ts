/**
 * Crank-Nicolson diffusion on the finest cells that some nested levels have at each place. A fine
 * node on an interface is interpolated from the coarse side, and gives its load to that.
 */
import { RunError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import { loops } from "../composite/loops.ts";
import type { Level } from "./level.ts";

const MOST_ITERATIONS = 500;
/** In mV. A change with a smaller mean is solved for as if it were this large. */
const SLIGHT = 1e-6;
/** Level 0 is solved to this share of the tolerance, and so is as good as a linear map. */
const COARSEST = 0.1;

/** A function or a load on all levels, and a view of it for each. */
export interface Stack {
  all: Float64Array;
  parts: Float64Array[];
}

/** With one level alone, its interfaces are held. All methods are collective. */
export class Composite {
  readonly #work: Stack[];
  readonly #coarsest?: Composite;
  readonly #sum = new Float64Array(1);

  /** From the coarsest. Each is covered with the next. */
  constructor(readonly levels: Level[]) {
    this.#work = Array.from({ length: 5 }, () => this.stack());
    if (levels.length > 1) this.#coarsest = new Composite([levels[0]]);
  }

  stack(): Stack {
    const sizes = this.levels.map(({ patches }) => patches.size);
    const all = new Float64Array(sizes.reduce((a, b) => a + b));
    let first = 0;
    return { all, parts: sizes.map((size) => all.subarray(first, first += size)) };
  }

  /** Interpolates the nodes on the interfaces. */
  conform({ parts }: Stack): void {
    for (let l = 1; l < parts.length; l++) {
      this.levels[l].prolong(parts[l - 1], parts[l], "conform");
    }
  }

  /** The load (mass M + stiffness K) x, for an `x` that conforms. */
  apply(out: Stack, mass: number, stiffness: number, x: Stack): Stack {
    const { levels } = this;
    for (let l = 0; l < levels.length; l++) {
      levels[l].apply(out.parts[l], mass, stiffness, x.parts[l], l === levels.length - 1);
    }
    return out;
  }

  dot(load: Stack, x: Stack): number {
    const { comm, threads } = this.levels[0].crew;
    loops().basisDots(x.all.length, 1, load.all, x.all, this.#sum, threads);
    return comm.reduce("sum", this.#sum)[0];
  }

  /** z ≈ (M + weight K)⁻¹ r, by a symmetric V-cycle through the levels. */
  precondition(z: Stack, weight: number, r: Stack, tolerance: number): Stack {
    const { levels } = this, top = levels.length - 1, x = z.parts;
    const b = top ? this.#work[4].parts : r.parts, coarsest = this.#coarsest;
    if (top) this.#work[4].all.set(r.all);
    for (let l = top; l > 0; l--) {
      levels[l].presmooth(weight, b[l], x[l]);
      levels[l].restrictResidual(weight, b[l], x[l], b[l - 1]);
    }
    if (coarsest) {
      coarsest.#work[0].all.set(b[0]);
      coarsest.#addSolution(x[0].fill(0), weight, COARSEST * tolerance);
    } else {
      levels[0].presmooth(weight, b[0], x[0]);
      levels[0].postsmooth(weight, b[0], x[0]);
    }
    for (let l = 1; l <= top; l++) {
      levels[l].prolong(x[l - 1], x[l], "add");
      levels[l].postsmooth(weight, b[l], x[l]);
    }
    return z;
  }

  /** (M + Δt/2 K) (v⁺ − v) = −Δt K v, to a `tolerance` of the change. Returns the iterations. */
  diffuse(v: Stack, step: number, tolerance: number): number {
    this.conform(v);
    this.apply(this.#work[0], 0, -step, v);
    return this.#addSolution(v.all, step / 2, tolerance);
  }

  /** Conjugate gradients, for the load in the first work vector. */
  #addSolution(x: Float64Array, weight: number, tolerance: number): number {
    const [r, z, p, q] = this.#work, { vectorCombine } = kernels();
    const { crew: { threads }, ground } = this.levels[0];
    let size = this.dot(r, this.precondition(p, weight, r, tolerance)), iterations = 0;
    const enough = tolerance ** 2 * Math.max(size, SLIGHT ** 2 * ground.capacitance);
    while (size > enough) {
      if (++iterations > MOST_ITERATIONS) {
        throw new RunError(
          `Diffusion did not converge in ${MOST_ITERATIONS} iterations. Try a shorter time.step.`,
        );
      }
      const length = size / this.dot(this.apply(q, 1, weight, p), p), before = size;
      vectorCombine(x.length, x, 1, x, length, p.all, threads);
      vectorCombine(x.length, r.all, 1, r.all, -length, q.all, threads);
      size = this.dot(r, this.precondition(z, weight, r, tolerance));
      vectorCombine(x.length, p.all, 1, z.all, size / before, p.all, threads);
    }
    return iterations;
  }
}
