/** Finite differences on the corners of the occupied voxels of an image. */
import { positionsWhere, widthOf } from "../../mesh/mesh.ts";
import type { Team } from "../../native/comm.ts";
import type { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { coupledOf } from "../coupled.ts";
import { Frame } from "../frame.ts";
import { p1 } from "../p1/space.ts";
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
import { assembled } from "./assembled.ts";
import { type SolverChoice, solverKeys, VoxelDiffusion } from "./diffusion.ts";
import { type VoxelMesh, voxelVolume } from "./lattice.ts";
import { samplesIn } from "./locate.ts";
import { voxelSource } from "./open.ts";
import { shed } from "./shed.ts";
import { Stencil, type Weights } from "./stencil.ts";
import { UPRIGHT, weightsOf } from "./weights.ts";

/** The solver for the matrix of some weights, which are used up. Collective. */
export function potentialWith(
  stencil: Stencil,
  weights: Weights,
  settings: PotentialSettings,
): Potential {
  const { halo, pattern, values: [values] } = assembled(stencil, [weights]);
  release(weights.values);
  const potential = potentialOf(stencil.mesh, halo, pattern, values, settings, stencil.threads);
  release(pattern.starts, pattern.columns, values);
  return potential;
}

/** Every method is collective. */
export class VoxelSpace implements Space {
  readonly halo: Halo;
  readonly stencil: Stencil;

  constructor(
    readonly mesh: VoxelMesh,
    private readonly choice: SolverChoice,
    readonly team: Team,
  ) {
    this.stencil = new Stencil(mesh, team.threads);
    this.halo = this.stencil.halo;
  }

  pointsIn(tags: number[]): Int32Array {
    const mass = this.mass(tags), points = positionsWhere(mass.length, (point) => mass[point] > 0);
    release(mass);
    return points;
  }

  mass(tags: number[]): Float64Array {
    return this.#spread([{ tags, capacity: 1 }]);
  }

  diffusion(materials: Material[]): Diffusion {
    return new VoxelDiffusion(this.stencil, materials, this.#spread(materials, 1), this.choice);
  }

  flux(materials: Material[]): Operator {
    return this.stencil.operator(weightsOf(this.stencil, materials));
  }

  potential(materials: Material[], settings: PotentialSettings): Potential {
    return potentialWith(this.stencil, weightsOf(this.stencil, materials), settings);
  }

  coupled(
    inside: Material[],
    whole: Material[],
    massFactor: number,
    settings: PotentialSettings,
  ): CoupledSystem {
    const { mesh, stencil, team: { threads } } = this;
    const weights = [inside, whole].map((materials) => weightsOf(stencil, materials));
    const { halo, pattern, values } = assembled(stencil, weights), wide = halo.vector();
    const diagonal = this.#spread(inside).map((mass) => massFactor * mass);
    const matrices = { pattern, inside: values[0], whole: values[1], diagonal };
    const system = coupledOf(mesh, halo, matrices, settings, threads);
    return {
      ...system,
      solve(x, currents, voltages, guess) {
        wide.set(x.subarray(0, halo.owned));
        return system.solve(halo.update(wide), currents, voltages, guess);
      },
    };
  }

  /** Along each of the material's axes, the root mean square of the sides, weighted by direction. */
  spacing(material: Material): Axes {
    const { mesh } = this, { comm, dimension, lattice: { affine }, tags } = mesh;
    const frame = new Frame(mesh, material),
      within = new Set(material.tags),
      sums = new Float64Array(4);
    comm.agree(() => {
      for (let voxel = 0; voxel < tags.length; voxel++) {
        if (!within.has(tags[voxel])) continue;
        const axes = frame.load(voxel, UPRIGHT);
        for (let at = 0; at < 9; at += 3) {
          for (let side = 0; side < dimension; side++) {
            const reach = axes[at] * affine[0][side] + axes[at + 1] * affine[1][side] +
              axes[at + 2] * affine[2][side];
            sums[at / 3] += reach * reach;
          }
        }
        sums[3]++;
      }
    });
    comm.reduce("sum", sums);
    return [0, 1, 2].map((axis) => Math.sqrt(sums[axis] / sums[3]) || 0) as Axes;
  }

  sample(positions: Vector[]): (Sample | undefined)[] {
    return samplesIn(this.mesh, positions);
  }

  shed(): void {
    shed(this.stencil);
  }

  [Symbol.dispose](): void {
    this.stencil[Symbol.dispose]();
  }

  /** For each owned node, its share of the capacity of the voxels around it; or else `none`. */
  #spread(materials: Pick<Material, "tags" | "capacity">[], none = 0): Float64Array {
    const { mesh, halo, stencil } = this, { corners, tags } = mesh, width = widthOf(mesh);
    const share = voxelVolume(mesh.lattice) / width, sums = halo.vector();
    const capacities = new Map(
      materials.flatMap(({ tags, capacity }) => tags.map((tag) => [tag, capacity])),
    );
    for (let voxel = 0; voxel < tags.length; voxel++) {
      const part = share * (capacities.get(tags[voxel]) ?? 0);
      for (let k = width * voxel; k < width * (voxel + 1); k++) sums[corners[k]] += part;
    }
    const owned = stencil.traces.sum(sums);
    for (let node = 0; node < owned.length; node++) owned[node] ||= none;
    return owned;
  }
}

export const voxel: Discretisation<typeof solverKeys> = {
  name: "voxel",
  keys: solverKeys,
  source: voxelSource,
  // The cables that judge the resolution are of segments, on which the two methods are the same.
  open: (mesh, choice, team) =>
    mesh.lattice
      ? new VoxelSpace(mesh as VoxelMesh, choice, team)
      : p1.open(mesh, { mass: "lumped" }, team),
};
