/** Patches from the elements of other meshes. */
import type { Vector } from "../../scenario/quantities.ts";
import { centresOf } from "../blocks/blocks.ts";
import { cutSimplices, halveBlocks, ownSimplices } from "../blocks/split.ts";
import { KIND } from "../file.ts";
import type { Mesh } from "../mesh.ts";
import { WIDTH } from "./cube.ts";
import type { Cube } from "./tessellation.ts";

/** By dimension. */
export const CUBE_KINDS = [-1, KIND.segment, KIND.quadrilateral, KIND.hexahedron];
/** Takes a cube's corners to VTK's order, and back. */
export const VTK_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];

export interface Cubes {
  dimension: number;
  /** This rank's share of them. */
  cubes: Cube[];
}

/**
 * The quadrilaterals or hexahedra of the file that a mesh came from; or else its simplices, each
 * cut into a cube at every corner. Collective.
 */
export function cubesOf(mesh: Mesh): Cubes {
  const { dimension, refinements = [] } = mesh, count = 2 ** dimension;
  const source = mesh.blocks && "read" in mesh.blocks ? mesh.blocks : undefined;
  const blocks = source
    ? refinements.reduce((coarse) => halveBlocks(coarse)[0], source.read())
    : cutSimplices(ownSimplices(mesh))[0];
  const { corners, fibres, ids, points, sheets, tags } = blocks, centres = centresOf(blocks);
  const brood = source || dimension === 1 ? 1 : dimension + 1;
  const cubes = Array.from(ids, (id, k): Cube => ({
    vertices: [...corners.subarray(count * k, count * (k + 1))],
    points: new Float64Array(WIDTH * count).map((_, at) =>
      at % WIDTH < 3 ? points[3 * (count * k + Math.floor(at / WIDTH)) + at % WIDTH] : 0
    ),
    tag: source?.tagAt?.([...centres.subarray(3 * k, 3 * k + 3)] as Vector, tags[k]) ?? tags[k],
    element: Math.floor(id / brood),
    directions: [fibres, sheets].flatMap((all) =>
      [0, 1, 2].map((axis) => all?.[3 * k + axis] ?? 0)
    ),
  }));
  return { dimension, cubes };
}
