/** The patches that a scenario's tissues cover, and the ways in which they may not be joined. */
import type * as z from "zod";
import { DIRECTIONS } from "../../mesh/forest/cube.ts";
import { openPatches } from "../../mesh/forest/open.ts";
import { Tessellation } from "../../mesh/forest/tessellation.ts";
import { nodeGraph } from "../../mesh/graph.ts";
import { globalTags, type Mesh } from "../../mesh/mesh.ts";
import type { MeshSettings } from "../../mesh/open.ts";
import { fault } from "../../mesh/size.ts";
import { Halo } from "../../native/halo.ts";
import type { Context } from "../../scenario/context.ts";
import { spreadLeast } from "../../spaces/pieces.ts";
import { assignTags, loadTissues, type tissueSchema } from "../tissue.ts";

export interface Body {
  mesh: MeshSettings;
  tissue: z.output<typeof tissueSchema>;
}

/** The tissues, and the patches that they cover. Collective. */
export function placePatches(
  { mesh, tissue }: Body,
  sides: number[],
  context: Context,
) {
  const { comm, warn } = context, loaded = loadTissues(tissue, context);
  const resolution = { coarsest: sides[0], finest: sides.at(-1)! };
  const [{ cubes, dimension, rule }, resolved] = openPatches(mesh, resolution, context);
  const present = globalTags({ comm, tags: Int32Array.from(cubes, ({ tag }) => tag) });
  const tissues = assignTags(loaded, [], present),
    covered = new Set(tissues.flatMap(({ tags }) => tags));
  const rest = present.filter((tag) => !covered.has(tag));
  if (rest.length) warn(`Elements tagged ${rest.join(", ")} are in no tissue, and left out.`);
  const patches = Tessellation.of(comm, dimension, cubes.filter(({ tag }) => covered.has(tag)));
  return { patches, rule, tissues, mesh: resolved };
}

/** A mortar face has two sides. Collective. */
export function refuseBranches({ comm, dimension, own }: Tessellation): void {
  const faces = [...DIRECTIONS[dimension].keys()].filter((k) =>
    DIRECTIONS[dimension][k].normal >= 0
  );
  const branching = own.filter(({ links }) =>
    dimension > 1 && faces.some((face) => links[face].length > 1)
  );
  const element = comm.min(
    branching.reduce((least, { element }) => Math.min(least, element), Infinity),
  );
  if (element === Infinity) return;
  throw fault(
    [],
    `branches at element ${element}, which mortars cannot join. Use conforming trees.`,
  );
}

/** Collective. */
export function refusePieces(mesh: Mesh): void {
  using halo = new Halo(mesh.comm, mesh.owned, mesh.ghosts);
  const graph = nodeGraph(mesh), labels = halo.numbering();
  spreadLeast(halo, graph, new Float64Array(graph.columns.length).fill(1), labels);
  if (mesh.comm.max(+labels.subarray(0, mesh.owned).some(Boolean)) === 0) return;
  throw fault([], "has disconnected pieces, between which the potential has no meaning.");
}
