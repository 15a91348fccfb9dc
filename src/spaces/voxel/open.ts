/** The `mesh` key of a scenario in the voxel space. */
import * as z from "zod";
import { extensionOf } from "../../input/files.ts";
import { TABLE_EXTENSIONS } from "../../mesh/formats/tables.ts";
import { slab } from "../../mesh/generators/slab.ts";
import { globalTags } from "../../mesh/mesh.ts";
import { checkUnit, type MeshSettings } from "../../mesh/open.ts";
import { fault, refuseSize } from "../../mesh/size.ts";
import type { Context } from "../../scenario/context.ts";
import { isPlainImage } from "../composite/body/images.ts";
import { VOXEL_FORMATS } from "../composite/body/meshes.ts";
import { bodySchema, type BodySettings } from "../composite/body/settings.ts";
import type { MeshSource } from "../space.ts";
import { dimensionOf } from "./lattice.ts";
import { distributed, PARTITIONS } from "./partition.ts";
import { boxVoxels } from "./sources/box.ts";
import { imageVoxels } from "./sources/image.ts";
import { listedVoxels } from "./sources/listed.ts";
import { paintedVoxels } from "./sources/painted.ts";
import { refined, restricted, tagRegions, type Voxels } from "./voxels.ts";

export const voxelMeshSchema = z.strictObject({
  ...bodySchema.shape,
  partition: z.string().refine(
    (name) =>
      PARTITIONS.some((known) => known === name) || TABLE_EXTENSIONS.includes(extensionOf(name)),
    `should be ${PARTITIONS.join(", ")} or a table of ranks, such as ranks.txt.`,
  ).optional(),
});

type Settings = z.output<typeof voxelMeshSchema>;

const BOX_KEYS = ["box", "spacing", "fibreRule"];
const FILE_KEYS = ["file", "unit", "voxel", "tags", "fibres", "sheets"];

/** The voxels of a box or of a file, if the settings ask for no more. Collective. */
function nativeVoxels(
  settings: BodySettings,
  context: Context,
): [Voxels, MeshSettings] | undefined {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const hasOnly = (keys: string[]): boolean => given.every(([key]) => keys.includes(key));
  const { box, spacing, file } = settings;
  if (box && spacing && hasOnly(BOX_KEYS)) return [boxVoxels(box, spacing, context), settings];
  if (!file || !VOXEL_FORMATS.includes(extensionOf(file)) || !hasOnly(FILE_KEYS)) return undefined;
  return isPlainImage(settings) && imageVoxels(settings, context) ||
    listedVoxels(settings, context);
}

export const voxelSource: MeshSource = (given, context) => {
  const { partition: named = "curve", refine = 0, regions, ...rest }: Settings = given;
  const { comm, path } = context, native = nativeVoxels(rest, context);
  const partition = PARTITIONS.find((known) => known === named) ?? path(named);
  let [voxels, resolved] = native ?? paintedVoxels(rest, context);
  const dimension = dimensionOf(voxels.lattice);
  const count = comm.sum(voxels.keys.length) * 2 ** (dimension * refine);
  refuseSize(comm, dimension, { nodes: count, elements: count }, refine ? "refine" : "file");
  if (refine) voxels = refined(voxels, 2 ** refine);
  if (voxels.lattice.counts.reduce((product, side) => product * side) >= 2 ** 53) {
    throw fault("refine", "gives a grid with too many places to number.");
  }
  tagRegions(comm, voxels, regions);
  const tags = globalTags({ comm, tags: voxels.tags });
  return {
    tags,
    settings: { ...resolved, partition, regions, refine: refine || undefined } as MeshSettings,
    take(kept) {
      const some = kept.size < tags.length ? restricted(voxels, kept) : voxels;
      const mesh = distributed(comm, some, partition), { box, fibreRule, unit } = resolved;
      if (native && unit) checkUnit(mesh, unit, context.warn);
      if (native && box) slab(box).orient(mesh, fibreRule, context);
      return mesh;
    },
  };
};
