/** How well a run on voxels was shared out, and how fast it went. */
import type { Mesh } from "../mesh/mesh.ts";
import type { VoxelSummary } from "./summary.ts";

/** The yardstick of Krause (2013): a beat of this many ms on this many voxels, in a minute. */
const BEAT = 500, HEART = 370e6;

/** `stepped` ms took `seconds`. Collective. */
export function voxelSummary(
  { comm, ghosts, tags, total }: Mesh,
  stepped: number,
  seconds: number,
): VoxelSummary {
  return {
    count: total.elements,
    imbalance: comm.max(tags.length) * comm.size / total.elements - 1,
    duplicatedNodes: comm.sum(ghosts.ranks.length) / total.nodes,
    throughput: stepped > 0 ? 60 / seconds * (stepped / BEAT) * (total.elements / HEART) : null,
  };
}
