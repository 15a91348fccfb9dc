/**
 * Local refinement. Each element is cut at its chosen edges, one after another and the longest
 * first. Neighbours take the edges of their common face in the same order, so the mesh conforms
 * whichever edges are chosen.
 */
import { Halo } from "../native/halo.ts";
import { pickRows } from "../native/route.ts";
import { type Partition, redistribute } from "./distribute.ts";
import type { Mesh } from "./mesh.ts";
import { type EdgeTest, Midpoints } from "./midpoints.ts";
import { firstNumbers } from "./numbering.ts";
import { refuseSize } from "./size.ts";

/** A node of the finer mesh, by the two that it lies between: the one with the lower number first. */
type Between = [number, number];

function chosenEdges({ ids, points }: Mesh, corners: Int32Array, chosen: EdgeTest): Between[] {
  const edges: Between[] = [];
  for (const a of corners) {
    for (const b of corners) if (ids[a] < ids[b] && chosen(a, b)) edges.push([a, b]);
  }
  const square = ([a, b]: Between): number =>
    [0, 1, 2].reduce((sum, axis) => sum + (points[3 * a + axis] - points[3 * b + axis]) ** 2, 0);
  return edges.sort((p, q) =>
    square(q) - square(p) || ids[p[0]] - ids[q[0]] || ids[p[1]] - ids[q[1]]
  );
}

/** The pieces of an element, which are oriented as it is. */
function piecesOf(corners: Int32Array, edges: Between[]): Between[][] {
  let pieces = [Array.from(corners, (node): Between => [node, node])];
  for (const edge of edges) {
    pieces = pieces.flatMap((piece) => {
      const ends = edge.map((end) => piece.findIndex(([a, b]) => a === end && b === end));
      return ends.includes(-1) ? [piece] : ends.map((end) => piece.with(end, edge));
    });
  }
  return pieces;
}

/**
 * Puts a node on each `chosen` edge, at the share `along` of the way from its first end. Both must
 * give the same on every rank. Collective.
 */
export function bisect(
  mesh: Mesh,
  chosen: EdgeTest,
  along: (a: number, b: number) => number = () => 0.5,
): Mesh {
  const { comm, dimension, elementIds, total, tags, fibres, sheets } = mesh, width = dimension + 1;
  const midpoints = new Midpoints(mesh, chosen), broods = new Int32Array(tags.length);
  const corners: number[] = [], parents: number[] = [], births: number[] = [];
  const added = new Map<number, Between>();
  for (let element = 0; element < tags.length; element++) {
    const own = mesh.corners.subarray(element * width, (element + 1) * width);
    const pieces = piecesOf(own, chosenEdges(mesh, own, chosen));
    broods[element] = pieces.length;
    pieces.forEach((piece, birth) => {
      const nodes = piece.map(([a, b]) => midpoints.own(a, b));
      if (nodes.every((node) => node < 0)) return;
      piece.forEach(([a, b], k) => {
        corners.push(nodes[k] >= 0 ? nodes[k] : midpoints.ghost(a, b));
        if (a !== b) added.set(corners.at(-1)!, [a, b]);
      });
      parents.push(element);
      births.push(birth);
    });
  }

  const [nodes, offspring] = midpoints.finish(), from = Int32Array.from(parents);
  for (const [node, [a, b]] of added) {
    for (let axis = 0; axis < 3; axis++) {
      const start = mesh.points[3 * a + axis];
      nodes.points[3 * node + axis] = start + along(a, b) * (mesh.points[3 * b + axis] - start);
    }
  }
  const old = { ids: elementIds, total: total.elements };
  const [firsts, elements] = firstNumbers(comm, old, broods, 0);
  return {
    ...mesh,
    ...nodes,
    total: { nodes: total.nodes + comm.sum(offspring.ids.length), elements },
    corners: Int32Array.from(corners),
    elementIds: from.map((parent, piece) => firsts[parent] + births[piece]),
    tags: pickRows(tags, from),
    fibres: fibres && pickRows(fibres, from, 3),
    sheets: sheets && pickRows(sheets, from, 3),
    blocks: undefined,
    refinements: [...mesh.refinements ?? [], offspring],
  };
}

/** For each node and ghost, 1 if elements of different tags meet there. Collective. */
function onInterfaces({ comm, corners, dimension, ghosts, owned, tags }: Mesh): Float64Array {
  using halo = new Halo(comm, owned, ghosts);
  const mixed = halo.vector(), seen = halo.vector().fill(NaN);
  corners.forEach((node, at) => {
    const tag = tags[Math.floor(at / (dimension + 1))];
    if (!Number.isNaN(seen[node]) && seen[node] !== tag) mixed[node] = 1;
    seen[node] = tag;
  });
  return halo.update(mixed);
}

/** Halves every edge that touches a place where tags meet, `times` over. Collective. */
export function refineInterfaces(mesh: Mesh, times: number, partition?: Partition): Mesh {
  const { comm, dimension } = mesh;
  for (let level = 0; level < times; level++) {
    const mixed = onInterfaces(mesh);
    const count = comm.sum(mixed.subarray(0, mesh.owned).reduce((sum, flag) => sum + flag, 0));
    if (count === 0) break;
    // The interfaces' own nodes, which is less than all that will be added.
    const nodes = mesh.total.nodes + count * 2 ** ((dimension - 1) * (times - level));
    refuseSize(comm, dimension, { nodes, elements: nodes }, "refineInterfaces");
    mesh = bisect(mesh, (a, b) => mixed[a] + mixed[b] > 0);
    if (comm.size > 1) mesh = redistribute(mesh, partition);
  }
  return mesh;
}
