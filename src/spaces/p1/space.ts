/** Linear finite elements on segments, triangles and tetrahedra. */
import * as z from "zod";
import { locate } from "../../mesh/locate.ts";
import { type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import { dot, Simplex } from "../../mesh/simplex.ts";
import type { Team } from "../../native/comm.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { AssembledSpace } from "../assembled.ts";
import { Frame } from "../frame.ts";
import type { Axes, Diffusion, Discretisation, Material, Sample, Space } from "../space.ts";
import { assemble, type Matrices } from "./assemble.ts";
import { LinearDiffusion } from "./diffusion.ts";

/** The consistent mass's share. Half and half cancels the leading error in a wave's speed. */
export const MASSES = { lumped: 0, blended: 0.5, consistent: 1 };
/** The spacing is averaged over about this many elements. */
const SURVEYED = 100_000;

export class LinearElements extends AssembledSpace implements Space {
  constructor(mesh: Mesh, private readonly theta: number, team: Team) {
    super(mesh, team);
  }

  matrices(materials: Material[], withConsistentMass = false): Matrices {
    return this.team.comm.agree(() => assemble(this.mesh, materials, withConsistentMass));
  }

  pointsIn(tags: number[]): Int32Array {
    const touched = this.#spread(tags, () => 1);
    return positionsWhere(touched.length, (point) => touched[point] > 0);
  }

  mass(tags: number[]): Float64Array {
    const simplex = new Simplex(this.mesh), width = this.mesh.dimension + 1;
    return this.#spread(tags, (element) => simplex.load(element).measure / width);
  }

  diffusion(materials: Material[]): Diffusion {
    const { mesh, theta, halo, team } = this;
    const matrices = this.matrices(materials, theta > 0);
    matrices.lumped.forEach((mass, point, all) => all[point] = mass || 1);
    return new LinearDiffusion(matrices, theta, mesh.dimension, halo, team);
  }

  /** The root mean square of the elements' widths along each of the material's axes. */
  spacing(material: Material): Axes {
    const { comm } = this.mesh,
      sums = comm.reduce("sum", comm.agree(() => this.#squaredWidths(material)));
    return [0, 1, 2].map((axis) => Math.sqrt(sums[axis] / sums[3]) || 0) as Axes;
  }

  sample(positions: Vector[]): (Sample | undefined)[] {
    const { ids, owned } = this.mesh, locations = locate(this.mesh, positions);
    const wanted = new Set(locations.flatMap((location) => location?.nodes ?? []));
    const pointOf = new Map<number, number>();
    for (let point = 0; point < owned && wanted.size; point++) {
      if (wanted.has(ids[point])) pointOf.set(ids[point], point);
    }
    return locations.map((location) => {
      if (!location) return undefined;
      const { nodes, weights } = location;
      const own = nodes.map((_, k) => k).filter((k) => weights[k] > 0 && pointOf.has(nodes[k]));
      return {
        points: Int32Array.from(own, (k) => pointOf.get(nodes[k])!),
        weights: Float64Array.from(own, (k) => weights[k]),
      };
    });
  }

  /** Their sums along each axis, and their number, over a sample of this rank's own elements. */
  #squaredWidths(material: Material): Float64Array {
    const { mesh } = this, { corners, dimension, elementIds, owned, tags } = mesh;
    const simplex = new Simplex(mesh), frame = new Frame(mesh, material);
    const share = SURVEYED / mesh.total.elements, within = new Set(material.tags);
    const sums = new Float64Array(4);
    for (let element = 0; element < tags.length; element++) {
      // Multiples of the golden ratio pick evenly, whatever pattern the numbering has.
      if ((Math.imul(elementIds[element], 0x9e3779b9) >>> 0) / 2 ** 32 > share) continue;
      if (corners[element * (dimension + 1)] >= owned || !within.has(tags[element])) continue;
      if (simplex.load(element).flat) continue;
      const axes = frame.load(element, simplex);
      for (let axis = 0; axis < 3; axis++) {
        let least = 0, most = 0;
        for (let edge = 0; edge < dimension; edge++) {
          const reach = dot(simplex.edges, 3 * edge, axes, 3 * axis);
          least = Math.min(least, reach);
          most = Math.max(most, reach);
        }
        sums[axis] += (most - least) ** 2;
      }
      sums[3]++;
    }
    return sums;
  }

  /** For each owned node, the sum of `amount` over the elements around it that have a tag. */
  #spread(tags: number[], amount: (element: number) => number): Float64Array {
    const { mesh } = this, { corners, owned } = mesh, width = mesh.dimension + 1;
    const sums = new Float64Array(owned), within = new Set(tags);
    for (let element = 0; element < mesh.tags.length; element++) {
      if (!within.has(mesh.tags[element])) continue;
      const part = amount(element);
      for (let k = element * width; k < (element + 1) * width; k++) {
        if (corners[k] < owned) sums[corners[k]] += part;
      }
    }
    return sums;
  }
}

const keys = { mass: z.enum(["lumped", "blended", "consistent"]).default("lumped") };

export const p1: Discretisation<typeof keys> = {
  name: "p1",
  keys,
  open: (mesh, { mass }, team) => new LinearElements(mesh, MASSES[mass], team),
};
