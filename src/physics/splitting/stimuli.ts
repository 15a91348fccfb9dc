/** Stimuli as terms of the voltage's equation on linear elements: ∫ χ I_stimulus φᵢ. */
import { elementsAround } from "../../mesh/graph.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import { dot, Simplex } from "../../mesh/simplex.ts";
import type { Pattern } from "../../native/matrix.ts";
import { distanceFrom } from "../../scenario/shapes.ts";
import { type Stimulus, taperOf } from "../../scenario/stimulus.ts";
import { cornerRule } from "../../spaces/lagrange/quadrature.ts";
import type { Operator, Space } from "../../spaces/space.ts";
import { type Patch, perCapacitance } from "../membrane.ts";
import { Currents } from "../stimuli.ts";

export class StimulusLoads extends Currents {
  /** The elements around each node, and a bound on their diameters. */
  #surroundings?: Pattern & { reach: number };

  /** Without `byQuadrature`, even a stimulus with a margin is interpolated from the nodes. */
  constructor(
    private readonly space: Space,
    private readonly patches: Patch[],
    private readonly mass: Operator,
    private readonly byQuadrature: boolean,
  ) {
    super(space.halo.owned);
  }

  /** `sizeAt` gives its µA/µF at the owned `points`. Collective. */
  place(stimulus: Stimulus, points: Int32Array, sizeAt: (point: number) => number): void {
    const { halo } = this.space, load = halo.vector();
    if (stimulus.margin && this.byQuadrature) this.#integrate(stimulus, load);
    else {
      const sizes = halo.vector();
      for (const point of points) sizes[point] = sizeAt(point);
      this.mass(load, 0, load, 1, halo.update(sizes));
    }
    this.add(stimulus, positionsWhere(halo.owned, (point) => load[point] !== 0), (p) => load[p]);
  }

  #survey(): Pattern & { reach: number } {
    const { mesh } = this.space, simplex = new Simplex(mesh), { edges } = simplex;
    let square = 0;
    for (let element = 0; element < mesh.tags.length; element++) {
      simplex.load(element);
      for (let k = 0; k < 3 * mesh.dimension; k += 3) {
        square = Math.max(square, dot(edges, k, edges, k));
      }
    }
    return { ...elementsAround(mesh), reach: 2 * Math.sqrt(square) };
  }

  #integrate(stimulus: Stimulus, load: Float64Array): void {
    const { mesh } = this.space, { corners, dimension, owned, points, tags } = mesh;
    const { starts, columns, reach } = this.#surroundings ??= this.#survey();
    const rule = cornerRule(dimension), simplex = new Simplex(mesh), width = dimension + 1;
    const distance = distanceFrom(stimulus), taper = taperOf(stimulus);
    const densities = new Map(this.patches.flatMap((patch) => {
      const capacity = patch.surfaceToVolume * patch.capacitance;
      return patch.tags.map((tag) => [tag, capacity * perCapacitance(stimulus.current, patch)]);
    }));
    for (let node = 0; node < owned; node++) {
      const away = distance(points[3 * node], points[3 * node + 1], points[3 * node + 2]);
      if (away > stimulus.margin! + reach) continue;
      for (const element of columns.subarray(starts[node], starts[node + 1])) {
        const first = element * width, own = corners.indexOf(node, first) - first;
        let sum = 0;
        for (let q = 0; q < width; q++) {
          const shares = rule.points[q];
          let x = 0, y = 0, z = 0;
          for (let c = 0; c < width; c++) {
            const at = 3 * corners[first + c];
            x += shares[c] * points[at];
            y += shares[c] * points[at + 1];
            z += shares[c] * points[at + 2];
          }
          sum += rule.weights[q] * shares[own] * taper(x, y, z);
        }
        if (sum) {
          load[node] += sum * (densities.get(tags[element]) ?? 0) * simplex.load(element).measure;
        }
      }
    }
  }
}
