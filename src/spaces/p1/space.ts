/** Linear finite elements on segments, triangles and tetrahedra. */
import * as z from "zod";
import { locate } from "../../mesh/locate.ts";
import { type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import { dot, Simplex } from "../../mesh/simplex.ts";
import type { Team } from "../../native/comm.ts";
import { Halo } from "../../native/halo.ts";
import type { Pattern } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { coupledOf } from "../coupled.ts";
import { differences } from "../differences.ts";
import { Frame } from "../frame.ts";
import { potentialOf } from "../potential.ts";
import type {
  Axes,
  CoupledSystem,
  Diffusion,
  Discretisation,
  Material,
  Operator,
  Potential,
  PotentialSettings,
  Sample,
  Space,
} from "../space.ts";
import { assemble } from "./assemble.ts";
import { LinearDiffusion } from "./diffusion.ts";

/** The consistent mass's share. Half and half cancels the leading error in a wave's speed. */
export const MASSES = { lumped: 0, blended: 0.5, consistent: 1 };
/** The spacing is averaged over about this many elements. */
const SURVEYED = 100_000;

class LinearElements implements Space {
  readonly halo: Halo;

  constructor(readonly mesh: Mesh, private readonly theta: number, readonly team: Team) {
    this.halo = new Halo(mesh.comm, mesh.owned, mesh.ghosts);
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
    const matrices = team.comm.agree(() => assemble(mesh, materials, theta > 0));
    matrices.lumped.forEach((mass, point, all) => all[point] = mass || 1);
    return new LinearDiffusion(matrices, theta, mesh.dimension, halo, team);
  }

  flux(materials: Material[]): Operator {
    return this.#withStiffness(
      materials,
      (pattern, values) => differences(pattern, values, () => -1, this.team.threads),
    );
  }

  potential(materials: Material[], settings: PotentialSettings): Potential {
    const { mesh, halo, team: { threads } } = this;
    return this.#withStiffness(
      materials,
      (pattern, values) => potentialOf(mesh, halo, pattern, values, settings, threads),
    );
  }

  coupled(
    inside: Material[],
    whole: Material[],
    massFactor: number,
    settings: PotentialSettings,
  ): CoupledSystem {
    const { mesh, halo, team: { comm, threads } } = this;
    const own = comm.agree(() => assemble(mesh, inside, false));
    const diagonal = own.lumped.map((mass) => massFactor * mass);
    return this.#withStiffness(
      whole,
      (pattern, whole) =>
        coupledOf(
          mesh,
          halo,
          { pattern, inside: own.stiffness, whole, diagonal },
          settings,
          threads,
        ),
    );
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

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }

  #withStiffness<Result>(
    materials: Material[],
    use: (pattern: Pattern, values: Float64Array) => Result,
  ): Result {
    const { pattern, stiffness, lumped } = this.team.comm.agree(() =>
      assemble(this.mesh, materials, false)
    );
    const result = use(pattern, stiffness);
    release(pattern.starts, pattern.columns, stiffness, lumped);
    return result;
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
