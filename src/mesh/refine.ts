/** Uniform refinement, in which each rank splits the elements that it holds. */
import { release } from "../native/memory.ts";
import { pickRows } from "../native/route.ts";
import { type Partition, redistribute } from "./distribute.ts";
import type { Mesh } from "./mesh.ts";
import { Midpoints, ownEdges } from "./midpoints.ts";
import { refuseSize } from "./size.ts";
import { releaseElements } from "./slices.ts";

/** By dimension, the two corners that each node of a split element lies between. */
export const BETWEEN = [
  [],
  [[0, 0], [1, 1], [0, 1]],
  [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]],
  [[0, 0], [1, 1], [2, 2], [3, 3], [0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]],
];

/** A tetrahedron's four corners, and the octahedron between them cut around one diagonal. */
function cutAround(diagonal: number[], ring: number[]): number[][] {
  const inner = ring.map((node, k) => [...diagonal, node, ring[(k + 1) % 4]]);
  return [[0, 4, 5, 6], [4, 1, 7, 8], [5, 7, 2, 9], [6, 8, 9, 3], ...inner];
}

/** By dimension, the ways to split an element. Children are oriented as their parent is. */
const SPLITS = [
  [],
  [[[0, 2], [2, 1]]],
  [[[0, 3, 4], [3, 1, 5], [4, 5, 2], [3, 5, 4]]],
  [
    cutAround([4, 9], [5, 6, 8, 7]),
    cutAround([5, 8], [4, 7, 9, 6]),
    cutAround([6, 7], [4, 5, 9, 8]),
  ],
];

/** A rank may own this many times its share of the nodes before they are shared out afresh. */
const IMBALANCE = 1.05;

/**
 * Which of a tetrahedron's inner diagonals is shortest. Cutting there keeps the shapes from
 * degenerating (Zhang 1995, Houston J Math 21:541). Of equal ones it takes the nearest to
 * (1, 1, 1), which turns a box into the box of half its spacing.
 */
function shortestDiagonal({ corners, points }: Mesh, element: number): number {
  let best = 0, least = Infinity;
  for (let partner = 1; partner < 4; partner++) {
    let square = 0, sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      let span = 0;
      for (let k = 0; k < 4; k++) {
        span += (k === 0 || k === partner ? 1 : -1) * points[3 * corners[4 * element + k] + axis];
      }
      square += span * span;
      sum += span;
    }
    const score = square - 1e-6 * sum * sum;
    if (score < least) [best, least] = [partner - 1, score];
  }
  return best;
}

/** The children that touch an owned node, each with the position of its parent. */
function splitElements(mesh: Mesh, midpoints: Midpoints) {
  const { dimension, corners: coarse } = mesh, width = dimension + 1, brood = 2 ** dimension;
  const between = BETWEEN[dimension], nodes = new Int32Array(between.length);
  const most = brood * mesh.tags.length, corners = new Int32Array(most * width);
  const parents = new Int32Array(most), elementIds = new Int32Array(most);
  let count = 0;
  for (let element = 0; element < mesh.tags.length; element++) {
    const end = (node: number, side: number): number =>
      coarse[element * width + between[node][side]];
    for (let k = 0; k < nodes.length; k++) nodes[k] = midpoints.own(end(k, 0), end(k, 1));
    const children = SPLITS[dimension][dimension === 3 ? shortestDiagonal(mesh, element) : 0];
    for (let c = 0; c < brood; c++) {
      const child = children[c];
      let touches = false;
      for (let k = 0; k < width; k++) touches ||= nodes[child[k]] >= 0;
      if (!touches) continue;
      for (let k = 0; k < width; k++) {
        const node = child[k];
        corners[count * width + k] = nodes[node] >= 0
          ? nodes[node]
          : midpoints.ghost(end(node, 0), end(node, 1));
      }
      parents[count] = element;
      elementIds[count++] = brood * mesh.elementIds[element] + c;
    }
  }
  return {
    corners: corners.subarray(0, count * width),
    parents: parents.subarray(0, count),
    elementIds: elementIds.subarray(0, count),
  };
}

/** The mesh refined once, with any ghosts that `midpoints` has already. Collective. */
export function halved(mesh: Mesh, midpoints: Midpoints): Mesh {
  const { comm, dimension, total, tags, fibres, sheets } = mesh;
  const { corners, parents, elementIds } = splitElements(mesh, midpoints);
  const [nodes, offspring] = midpoints.finish();
  const finer = {
    ...mesh,
    ...nodes,
    total: {
      nodes: total.nodes + comm.sum(offspring.ids.length),
      elements: total.elements * 2 ** dimension,
    },
    corners,
    elementIds,
    tags: pickRows(tags, parents),
    fibres: fibres && pickRows(fibres, parents, 3),
    sheets: sheets && pickRows(sheets, parents, 3),
    refinements: [...mesh.refinements ?? [], offspring],
  };
  release(parents);
  return finer;
}

function refineOnce(mesh: Mesh): Mesh {
  const finer = halved(mesh, new Midpoints(mesh));
  releaseElements(mesh);
  release(mesh.elementIds, mesh.points, mesh.ids);
  return finer;
}

/**
 * The size after refining `times`. A solid's faces are counted by Euler's formula, so from the
 * second time on each tunnel, cavity or further piece puts it out by a few nodes. Collective.
 */
export function refinedSize(mesh: Mesh, times: number): Mesh["total"] {
  const { comm, dimension } = mesh, used = comm.sum(mesh.owned);
  let { nodes, elements } = mesh.total, edges = comm.sum(ownEdges(mesh).columns.length) - used;
  let solids = dimension === 3 ? elements : 0;
  let faces = [0, 0, elements, 1 - used + edges + solids][dimension];
  for (let level = 0; level < times; level++) {
    nodes += edges;
    edges = 2 * edges + 3 * faces + solids;
    faces = 4 * faces + 8 * solids;
    solids *= 8;
    elements *= 2 ** dimension;
  }
  return { nodes, elements };
}

/**
 * Halves every edge, `times` over. Nodes keep their numbers, and the children of element e are
 * numbered from 2ᵈ e. `mesh` is used up. Collective.
 */
export function refine(mesh: Mesh, times: number, partition?: Partition): Mesh {
  const { comm } = mesh;
  if (times > 0) refuseSize(comm, mesh.dimension, refinedSize(mesh, times), "refine");
  for (let level = 0; level < times; level++) {
    mesh = refineOnce(mesh);
    const uneven = comm.max(mesh.owned) * comm.size > IMBALANCE * comm.sum(mesh.owned);
    if (uneven) mesh = redistribute(mesh, partition);
  }
  return mesh;
}
