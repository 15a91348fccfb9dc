/** Monodomain and bidomain in the voxel space, which has its own `mesh` key. */
import * as z from "zod";
import { solverKeys } from "../../spaces/voxel/diffusion.ts";
import { voxelMeshSchema } from "../../spaces/voxel/open.ts";
import { voxel } from "../../spaces/voxel/space.ts";
import { bidomain, bidomainIn } from "../bidomain/method.ts";
import { monodomainIn, steppingKeys } from "../monodomain/method.ts";
import type { MeshSize, Method } from "../physics.ts";
import { loadTissues, type tissueSchema } from "../tissue.ts";
import type { Context } from "../../scenario/context.ts";

/** The stencil is applied on the host, and no few voxels are stiffer than the rest. */
const ownKeys = {
  ...solverKeys,
  diffusion: z.enum(["auto", "explicit", "implicit"]).default("auto"),
  device: z.enum(["none", "cells"]).optional(),
};

/** Bytes for a node, fitted to measured peaks: without its cell, and for each solver. */
const NODE = 210, IMPLICIT = 300;
export const POTENTIAL = 900;

/** The peak in bytes, with `extra` for each node. */
export function voxelMemory({ total }: MeshSize, extra: number): number {
  return 64 * total.elements + total.nodes * (NODE + extra);
}

interface Sized {
  tissue: z.output<typeof tissueSchema>;
  method: { diffusion: string; solve?: string };
}

function memory(
  { tissue, method: { diffusion, solve } }: Sized,
  size: MeshSize,
  context: Context,
): number {
  const states = Math.max(...loadTissues(tissue, context).map(({ model }) => model.states.length));
  const potentials = solve === "coupled" ? 3 : solve ? 1 : 0;
  return voxelMemory(
    size,
    8 * states + (diffusion === "implicit" ? IMPLICIT : 0) + potentials * POTENTIAL,
  );
}

/** `method` with other schemas, which give all that it reads. */
function withKeys<Old extends z.ZodRawShape, New extends z.ZodRawShape>(
  method: Method<Old>,
  keys: New,
) {
  return { ...method, keys: { ...method.keys, ...keys }, memory } as unknown as Method<
    Omit<Old, keyof New> & New
  >;
}

export const voxelMonodomain = withKeys(monodomainIn(voxel), {
  mesh: voxelMeshSchema,
  method: z.strictObject({ ...steppingKeys, ...ownKeys }),
});

export const voxelBidomain = withKeys(bidomainIn(voxel), {
  mesh: voxelMeshSchema,
  method: z.strictObject({ ...bidomain.keys.method.unwrap().shape, ...ownKeys }),
});
