/** Potentials that satisfy Laplace's equation in the myocardium. */
import type { Halo } from "../../native/halo.ts";
import { Matrix } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { addMedium, type Matrices, zeroMatrices } from "../matrices.ts";
import type { Mesh } from "../mesh.ts";
import { Simplex } from "../simplex.ts";
import type { NodeSet } from "./boundary.ts";

const AXES = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
/** Tight, so that the fibres are the same on any rank count to the precision that they have. */
const SOLVER = {
  method: "cg",
  preconditioner: "boomeramg",
  relative: 1e-12,
  absolute: 0,
  prefix: "fibres_",
};
/** A piece of muscle that touches no fixed node would otherwise make the matrix singular. */
const LEAK = 1e-13;

/** Vectors have their ghosts. All of it is collective. */
export class Laplace implements Disposable {
  readonly #matrices: Matrices;

  constructor(private readonly mesh: Mesh, private readonly halo: Halo, readonly region: number[]) {
    const medium = { tags: region, capacity: 1, conductivity: [1, 1, 1] };
    this.#matrices = zeroMatrices(mesh, false);
    mesh.comm.agree(() => addMedium(mesh, medium, { load: () => AXES }, this.#matrices));
  }

  /** Each owned node's share of the region's volume. It is 0 outside. */
  get volumes(): Float64Array {
    return this.#matrices.lumped;
  }

  /** For each set, which lies within `fixed`: the potential that is 1 on it, and 0 on the rest. */
  solve(fixed: NodeSet, sets: NodeSet[]): Float64Array[] {
    const { pattern, stiffness } = this.#matrices, { starts, columns } = pattern;
    const { halo, volumes } = this, isFree = (row: number) => !fixed[row] && volumes[row] > 0;
    const values = new Float64Array(stiffness.length);
    const rights = sets.map(() => new Float64Array(halo.owned));
    for (let row = 0; row < halo.owned; row++) {
      values[starts[row]] = stiffness[starts[row]] * (1 + LEAK) || 1;
      if (!isFree(row)) continue;
      for (let k = starts[row] + 1; k < starts[row + 1]; k++) {
        if (!fixed[columns[k]]) values[k] = stiffness[k];
        else sets.forEach((set, s) => rights[s][row] -= stiffness[k] * set[columns[k]]);
      }
    }
    using matrix = new Matrix(halo, pattern, values);
    release(values);
    using solver = matrix.solver(SOLVER);
    return sets.map((set, s) => {
      const potential = halo.vector();
      solver.solve(rights[s], potential);
      for (let row = 0; row < halo.owned; row++) if (!isFree(row)) potential[row] = set[row];
      return halo.update(potential);
    });
  }

  /** Each potential's gradient at the nodes, by component: the mean over the elements around. */
  gradients(potentials: Float64Array[]): Float64Array[][] {
    const { mesh, halo, volumes } = this, { corners, owned, tags } = mesh;
    const sums = potentials.map(() => [halo.vector(), halo.vector(), halo.vector()]);
    const simplex = new Simplex(mesh), within = new Set(this.region);
    for (let element = 0; element < tags.length; element++) {
      if (!within.has(tags[element])) continue;
      const { gradients, measure } = simplex.load(element), first = 4 * element;
      for (let p = 0; p < potentials.length; p++) {
        const potential = potentials[p], origin = potential[corners[first]];
        for (let axis = 0; axis < 3; axis++) {
          const sum = sums[p][axis];
          let slope = 0;
          for (let k = 1; k < 4; k++) {
            slope += (potential[corners[first + k]] - origin) * gradients[3 * k + axis];
          }
          for (let k = 0; k < 4; k++) sum[corners[first + k]] += slope * measure / 4;
        }
      }
    }
    for (const sum of sums.flat()) {
      for (let node = 0; node < owned; node++) sum[node] /= volumes[node] || 1;
      halo.update(sum);
    }
    return sums;
  }

  [Symbol.dispose](): void {
    const { pattern, stiffness, lumped } = this.#matrices;
    release(pattern.starts, pattern.columns, stiffness, lumped);
  }
}
