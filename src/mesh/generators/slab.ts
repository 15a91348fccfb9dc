/** The `box` key. Its wall runs along its last side, from the endocardium at 0. */
import { brief } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { boxMesh, boxSize } from "../box.ts";
import { layWall } from "../fibres/frames.ts";
import { fault, refuseSize, refuseWidth } from "../size.ts";
import type { Body, Meshing } from "./body.ts";
import { include, type Inclusion } from "./inclusions.ts";

/** How many cells a box has along each side before it is refined. Collective. */
export function cellsOf(
  lengths: number[],
  { spacing, refine }: Meshing,
  { comm, warn }: Context,
): number[] {
  if (spacing.length !== 1 && spacing.length !== lengths.length) {
    throw fault("spacing", `should be one length, or ${lengths.length} as the box has.`);
  }
  refuseWidth(Math.max(...lengths), "box", "Is its unit right?");
  const wanted = lengths.map((length, axis) => length / (spacing[axis] ?? spacing[0]));
  const cells = wanted.map((count) => Math.max(1, Math.ceil(count - 1e-6)));
  const total = boxSize(cells.map((count) => count * 2 ** refine));
  refuseSize(comm, lengths.length, total, refine ? "refine" : "spacing");
  if (cells.some((count, axis) => Math.abs(count - wanted[axis]) > 1e-6)) {
    const actual = lengths.map((length, axis) => brief(length / cells[axis])).join(" ");
    warn(`mesh.spacing does not divide the box, so the spacing is ${actual} mm.`);
  }
  return cells;
}

export function slab(lengths: number[], inclusions: Inclusion[] = []): Body {
  const last = lengths.length - 1, depth = (point: Vector): number => point[last] / lengths[last];
  return {
    depth,

    mesh(meshing, context) {
      if (meshing.partition) {
        throw fault("partition", "is not for a box, which is shared in blocks.");
      }
      const cells = cellsOf(lengths, meshing, context);
      const mesh = boxMesh(context.comm, lengths, cells);
      if (inclusions.length) return include(mesh, inclusions, lengths, cells);
      return { ...mesh, blocks: { grid: { lengths, cells } } };
    },

    orient(mesh, angles) {
      if (angles && last < 2) throw fault("fibreRule", "needs a box with three sides.");
      layWall(mesh, { depth, outward: () => [0, 0, 1], upward: [0, 1, 0] }, angles);
    },
  };
}
