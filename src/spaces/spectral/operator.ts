/** Products with the mass and stiffness matrices, neither of which is stored. */
import {
  RB_ALIGNED,
  RB_BATCH,
  RB_CURVED,
  RB_GAUSS,
  RB_LOBATTO,
  RB_RECIPROCAL,
} from "../../native/bindings/spectral.ts";
import { aligned } from "../../native/memory.ts";
import type { Level } from "./level.ts";
import { type Medium, Metric } from "./metric.ts";

/** The matrix mass · M + stiffness · K. */
export type Mix = [mass: number, stiffness: number];

type Vector = Float64Array;

const NONE = new Float64Array(0);

/** As `rb_elements_apply` describes them. */
function geometryOf({ basis, blocks, lanes }: Level, medium: Medium) {
  const metric = new Metric(blocks, basis, medium), { width } = metric, { size } = basis;
  const shapes = new Int32Array(2 * lanes.length / RB_BATCH);
  const lengthOf = (geometry: number): number =>
    geometry === RB_CURVED
      ? 1 + size * width
      : geometry === RB_ALIGNED
      ? 1 + basis.dimension
      : width;
  let rows = 0;
  for (let batch = 0; 2 * batch < shapes.length; batch++) {
    const own = lanes.subarray(RB_BATCH * batch, RB_BATCH * (batch + 1));
    const geometry = Math.max(...own.map((block) => block < 0 ? 0 : metric.geometryOf(block)));
    shapes.set([geometry, rows], 2 * batch);
    rows += lengthOf(geometry);
  }
  const factors = aligned(RB_BATCH * rows), weights = basis.weightsOf(basis.rule);
  lanes.forEach((block, lane) => {
    if (block < 0) return;
    const batch = lane / RB_BATCH | 0, geometry = shapes[2 * batch];
    const first = RB_BATCH * shapes[2 * batch + 1] + lane % RB_BATCH;
    if (geometry !== RB_CURVED) {
      const values = metric.load(block, 1);
      for (let k = 0; k < lengthOf(geometry); k++) factors[first + RB_BATCH * k] = values[k];
      return;
    }
    // The masses stand apart, so that a product with K alone does not read them.
    const values = metric.load(block);
    for (let q = 0, row = 1 + size; q < size; q++) {
      factors[first] += weights[q] * values[q * width];
      factors[first + RB_BATCH * (1 + q)] = values[q * width];
      for (let k = 1; k < width; k++) factors[first + RB_BATCH * row++] = values[q * width + k];
    }
  });
  return { shapes, factors };
}

/** All methods are collective, and all vectors are the level's. */
export class MatrixFree {
  readonly #shapes: Int32Array;
  readonly #factors: Float64Array;

  constructor(readonly level: Level, readonly medium: Medium) {
    const { shapes, factors } = level.team.comm.agree(() => geometryOf(level, medium));
    [this.#shapes, this.#factors] = [shapes, factors];
  }

  /** What this rank's products read, beside their vectors. */
  get bytes(): number {
    const { rows, lists, order } = this.level.plan;
    return [rows, lists, order, this.#shapes, this.#factors].reduce((n, a) => n + a.byteLength, 0);
  }

  /**
   * out += scales · (mass M + stiffness K) x. The ghosts of `x` and `scales` must be current, and
   * those of `out` are left meaning nothing.
   */
  add(out: Vector, mass: number, stiffness: number, x: Vector, scales: Vector = NONE): Vector {
    const form = this.level.basis.quadrature === "gauss" ? RB_GAUSS : RB_LOBATTO;
    return this.#add(form, out, mass, stiffness, x, scales);
  }

  /** As `add`, with the matrix of `RB_RECIPROCAL`. */
  addReciprocal(out: Vector, x: Vector, scales: Vector): Vector {
    return this.#add(RB_RECIPROCAL, out, 1, 0, x, scales);
  }

  /** out = A x, for any ghosts in `x`. */
  apply(out: Vector, mix: Mix, x: Vector): Vector {
    return this.add(out.fill(0), mix[0], mix[1], this.level.halo.update(x));
  }

  /** Its ghosts are current, and it is 0 at points in no material. */
  inverseDiagonal([mass, stiffness]: Mix): Vector {
    return this.#inverted(this.add(this.level.halo.vector(), mass, stiffness, NONE));
  }

  /** The same for the sums of the rows of M. */
  inverseLumped(): Vector {
    const { halo } = this.level;
    return this.#inverted(this.add(halo.vector(), 1, 0, halo.vector().fill(1)));
  }

  #inverted(values: Vector): Vector {
    const { halo } = this.level;
    for (let i = 0; i < halo.owned; i++) values[i] &&= 1 / values[i];
    return halo.update(values);
  }

  #add(form: number, out: Vector, mass: number, stiffness: number, x: Vector, scales: Vector) {
    const { basis, halo, plan: { rounds, starts, order, rows, lists }, team } = this.level;
    basis.loops.elementsApply(
      rounds,
      team.threads,
      starts,
      order,
      rows,
      lists,
      this.#shapes,
      this.#factors,
      basis.tables,
      form,
      mass,
      stiffness,
      x,
      scales,
      out.fill(0, halo.owned),
    );
    return halo.collect(out);
  }
}
