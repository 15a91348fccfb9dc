/** Scenarios, opened as a run opens them but with their insides in reach. */
import { Comm, type Team } from "../../../src/native/comm.ts";
import type { Physics } from "../../../src/physics/physics.ts";
import { Scenario } from "../../../src/scenario/scenario.ts";
import { openPhysics, planOf } from "../../../src/simulation/setup.ts";
import type { Space } from "../../../src/spaces/space.ts";
import { voxelMeshSchema } from "../../../src/spaces/voxel/open.ts";
import { voxel } from "../../../src/spaces/voxel/space.ts";
import type { MeshSettings } from "../../../src/mesh/open.ts";

const everyone = (): Team => ({ comm: Comm.world(), threads: 1 });

export function physicsOf(data: object, team = everyone()): Physics & { space: Space } {
  const plan = planOf(new Scenario(data), team.threads, true);
  return openPhysics({ ...plan, context: { ...plan.context, ...team } }) as Physics & {
    space: Space;
  };
}

/** The space on a scenario's `mesh`. */
export function spaceOf(mesh: object, team = everyone()): Space {
  const context = { ...team, path: (path: string) => path, warn() {} };
  const { tags, take } = voxel.source!(voxelMeshSchema.parse(mesh) as MeshSettings, context);
  return voxel.open(take(new Set(tags)), { krylov: "cg", preconditioner: "jacobi" }, team);
}

/** A vector with its copies, from a function of the position and the node's number. */
export function fieldOf(
  { halo, mesh: { ids, points } }: Space,
  at: (x: number, y: number, z: number, id: number) => number,
): Float64Array {
  return halo.vector().map((_, node) =>
    at(points[3 * node], points[3 * node + 1], points[3 * node + 2], ids[node])
  );
}

/** Over the owned nodes of all ranks. NaN counts as infinite. */
export function largest({ halo }: Space, value: (node: number) => number): number {
  let most = 0;
  for (let node = 0; node < halo.owned; node++) most = Math.max(most, Math.abs(value(node)));
  return halo.comm.max(Number.isNaN(most) ? Infinity : most);
}

export function total({ halo }: Space, value: (node: number) => number): number {
  let sum = 0;
  for (let node = 0; node < halo.owned; node++) sum += value(node);
  return halo.comm.sum(sum);
}
