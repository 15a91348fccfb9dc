/** Refuses meshes that cannot be right or cannot be held, before they are made. */
import { brief, InputError } from "../input/error.ts";
import type { Comm } from "../native/comm.ts";
import { machineMemoryMb } from "../native/memory.ts";
import type { Mesh } from "./mesh.ts";

/** In mm. A human torso fits. */
const WIDEST = 3000;
/** Less than any method needs, so that only what cannot fit is refused. */
const LEAST_BYTES_PER_NODE = [0, 150, 200, 400];

/** An error about a key under `mesh`. */
export function fault(key: PropertyKey | PropertyKey[], problem: string): InputError {
  return new InputError(problem, { key: ["mesh", ...[key].flat()] });
}

/** A mesh that is sound, but that these ranks cannot hold. */
export class MeshTooLarge extends InputError {
  constructor(readonly dimension: number, readonly total: Mesh["total"], key: string) {
    super(
      `gives ${brief(total.nodes, 10)} nodes, which is more than this machine's memory holds.`,
      { key: ["mesh", key] },
    );
  }
}

export function refuseWidth(width: number, key: string, advice: string): void {
  if (width <= WIDEST) return;
  throw fault(key, `makes the mesh ${brief(width / 1000)} m wide, which no body is. ${advice}`);
}

/** Blames `key` if a mesh of this size cannot be numbered or held. Collective. */
export function refuseSize(comm: Comm, dimension: number, total: Mesh["total"], key: string): void {
  if (Math.max(total.elements, total.nodes) >= 2 ** 31) {
    throw fault(key, `gives ${brief(total.elements)} elements; the most is 2³¹.`);
  }
  const megabytes = total.nodes / comm.size * LEAST_BYTES_PER_NODE[dimension] / 2 ** 20;
  if (megabytes > comm.min(machineMemoryMb())) throw new MeshTooLarge(dimension, total, key);
}
