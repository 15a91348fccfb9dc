/** Any mesh as nested levels of blocks, shared among the ranks. */
import { pickRows, placeRows, Route } from "../../native/route.ts";
import { curveKeys, splitCurve } from "../curve.ts";
import { globalBounds, globalTags, type Mesh, positionsWhere } from "../mesh.ts";
import { fault, refuseSize } from "../size.ts";
import { type Blocks, centresOf, type Grid, gridBlocks, mapBlocks, pickBlocks } from "./blocks.ts";
import { turnUpright } from "./map.ts";
import { cutSimplices, halveBlocks, type Interpolation, ownSimplices } from "./split.ts";

export interface Wishes {
  /** How often to halve the blocks, beyond the mesh's own refinement. */
  refine: number;
  /** Whether to keep coarser levels, and to find more in a box. */
  nested: boolean;
  /** Each block will have about this to the power of the dimension nodes of its own. */
  degree: number;
  /** In a box, rows of this many blocks stay on one rank where they can. */
  row: number;
}

export interface Hierarchy {
  /** From the coarsest. A block is on the same rank as its parent, and all follow a curve. */
  levels: Blocks[];
  /** Nodes of the mesh, from which `interpolations` lead to the corners of the finest blocks. */
  base: Pick<Blocks, "corners" | "points">;
  interpolations: Interpolation[];
  /** In a box: the axis that rows of blocks run along, and each block's place in the grid. */
  rows?: { axis: number; placesOf(blocks: Blocks): Int32Array };
}

/** Coarser blocks than this many cells of a box would be too few to share evenly. */
const LONGEST_STRIDE = 8;
/**
 * A wavefront costs more than other tissue, and is in one place at a time. So each rank takes
 * several stretches of the curve, of at least this many nodes, from all over the mesh.
 */
const STRETCH = 12_000, MOST_STRETCHES = 8;

/** How many halvings of a box's cells lead from its coarsest blocks to the cells themselves. */
function halvingsIn({ cells }: Grid): number {
  let halvings = 0;
  while (2 ** halvings < LONGEST_STRIDE && cells.every((n) => n % 2 ** (halvings + 1) === 0)) {
    halvings++;
  }
  return halvings;
}

function rowsOf({ cells }: Grid, halvings: number, row: number) {
  const counts = cells.map((count) => count * 2 ** halvings);
  const filled = counts.map((count) => 1 - count % row / count);
  const placesOf = (blocks: Blocks): Int32Array => {
    const { dimension, ids, points } = blocks, places = new Int32Array(3 * ids.length);
    for (let k = 0; k < places.length; k++) {
      const axis = k % 3, low = (k - axis << dimension) + axis;
      if (axis >= dimension) continue;
      const width = points[low + (3 << axis)] - points[low];
      places[k] = Math.round(points[low] / width);
    }
    return places;
  };
  return { axis: filled.lastIndexOf(Math.max(...filled)), placesOf };
}

/** The finest blocks that have one of the mesh's tags, and their ancestors. Collective. */
function withinTissue(mesh: Mesh, levels: Blocks[]): Blocks[] {
  const finest = levels.at(-1)!, { tags, dimension } = finest, tagAt = mesh.blocks?.tagAt;
  if (tagAt) {
    const at = centresOf(finest);
    tags.forEach((tag, k) => tags[k] = tagAt([at[3 * k], at[3 * k + 1], at[3 * k + 2]], tag));
  }
  const wanted = globalTags(mesh), found = globalTags(finest), within = new Set(wanted);
  const lost = wanted.find((tag) => !found.includes(tag));
  if (lost !== undefined) {
    throw fault([], `has no element whose centre is in the region tagged ${lost}. Refine it.`);
  }
  let kept = positionsWhere(tags.length, (block) => within.has(tags[block]));
  return levels.toReversed().map((blocks, depth) => {
    if (depth > 0) {
      const children = kept, childTags = levels.at(-depth)!.tags;
      for (const child of children.toReversed()) blocks.tags[child >> dimension] = childTags[child];
      const parents = children.map((child) => child >> dimension);
      kept = parents.filter((parent, k) => parent !== parents[k - 1]);
    }
    return pickBlocks(blocks, kept);
  }).reverse();
}

/** For each of `children`, the position of its ancestor, `depth` levels up. They are in order. */
export function ancestorsOf(children: Blocks, depth: number): Int32Array {
  const { ids, dimension } = children, shift = dimension * depth;
  let position = -1;
  return ids.map((id, k) => k > 0 && id >> shift === ids[k - 1] >> shift ? position : ++position);
}

/** Sends families of blocks to the ranks, by the `centres` of their coarsest. Collective. */
function dealt(levels: Blocks[], centres: Float64Array, degree: number): Blocks[] {
  const finest = levels.at(-1)!, { comm, dimension } = finest;
  const keys = curveKeys(centres, globalBounds(comm, centres));
  const ancestors = levels.map((blocks, depth) => ancestorsOf(blocks, depth));
  const nodes = comm.sum(finest.ids.length) * degree ** dimension / comm.size;
  const stretches = Math.max(1, Math.min(MOST_STRETCHES, Math.floor(nodes / STRETCH)));
  const parts = splitCurve(comm, pickRows(keys, ancestors.at(-1)!), stretches * comm.size);
  const ranks = placeRows(keys.slice(), ancestors.at(-1)!, parts.map((part) => part % comm.size));
  return levels.map((blocks, depth) => {
    const route = new Route(comm, pickRows(ranks, ancestors[depth]));
    const arrived = mapBlocks(blocks, (table, width) => route.send(table, width));
    const own = route.send(pickRows(keys, ancestors[depth])), { ids } = arrived;
    return pickBlocks(
      arrived,
      ids.map((_, k) => k).sort((a, b) => own[a] - own[b] || ids[a] - ids[b]),
    );
  });
}

/** A box's cells and a file's hexahedra or quadrilaterals; or else its simplices, cut. Collective. */
export function hierarchyOf(mesh: Mesh, { refine, nested, degree, row }: Wishes): Hierarchy {
  const { comm, blocks: source, dimension } = mesh;
  const grid = source && "grid" in source ? source.grid : undefined;
  const inGrid = grid && nested ? halvingsIn(grid) : 0, interpolations: Interpolation[] = [];
  const halvings = refine + (source ? mesh.refinements?.length ?? 0 : 0);
  let base = !source
    ? ownSimplices(mesh)
    : "grid" in source
    ? gridBlocks(comm, source.grid, 2 ** inGrid)
    : source.read();
  const [roots, cut] = source ? [base] : cutSimplices(base);
  let levels = [roots];
  if (cut) interpolations.push(cut);
  const nodes = comm.sum(levels[0].ids.length) * (degree * 2 ** (inGrid + halvings)) ** dimension;
  const size = { nodes, elements: nodes * [1, 2, 6][dimension - 1] };
  refuseSize(comm, dimension, size, grid ? "spacing" : "refine");
  if (!grid) {
    comm.agree(() => turnUpright(levels[0], source || dimension === 1 ? 1 : dimension + 1));
  }
  for (let level = 0; level < inGrid + halvings; level++) {
    const [children, interpolation] = halveBlocks(levels.at(-1)!, level < inGrid);
    levels = nested ? [...levels, children] : [children];
    if (level < inGrid) base = children;
    else interpolations.push(interpolation);
  }
  levels = withinTissue(mesh, levels);
  const rows = grid && rowsOf(grid, halvings, row);
  // In a box the curve runs through the grid's positions, so that cuts cross few nodes.
  const centres = !rows ? centresOf(levels[0]) : Float64Array.from(
    rows.placesOf(levels[0]),
    (place, k) => k % 3 === rows.axis ? place - place % (row / 2 ** (levels.length - 1)) : place,
  );
  return { levels: dealt(levels, centres, degree), base, interpolations, rows };
}
