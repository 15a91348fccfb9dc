/** From slices in the input's order to compact parts with ghosts. */
import type { Comm } from "../native/comm.ts";
import { Halo } from "../native/halo.ts";
import { Matrix } from "../native/matrix.ts";
import { like, release } from "../native/memory.ts";
import { pickRows, placeRows, RemoteRows, Route } from "../native/route.ts";
import { ascendingOrder, curveKeys, splitCurve } from "./curve.ts";
import { nodeGraph } from "./graph.ts";
import { type Elements, globalBounds, type Mesh, type MeshSlice, positionsWhere } from "./mesh.ts";
import {
  batchesOf,
  evenSlices,
  joinElements,
  joinTables,
  mapElements,
  type Move,
  releaseElements,
  sliceOf,
} from "./slices.ts";

/** Along a space-filling curve, or by PT-Scotch, which takes longer and cuts fewer edges. */
export type Partition = "curve" | "ptscotch";

/** With fewer nodes or voxels for each rank, PT-Scotch has nothing to gain and may fail. */
export const FEWEST_FOR_SCOTCH = 100;

/** For each node of a slice, the rank that it has gone to and its position there. */
interface Homes {
  offsets: Float64Array;
  ranks: Int32Array;
  indices: Int32Array;
}

/** One copy of each element for each rank that owns one of its corners. */
function copiesOf(cornerRanks: Int32Array, width: number) {
  const firsts = positionsWhere(cornerRanks.length, (at) => {
    for (let k = at - at % width; k < at; k++) if (cornerRanks[k] === cornerRanks[at]) return false;
    return true;
  });
  return { elements: firsts.map((at) => at / width), ranks: pickRows(cornerRanks, firsts) };
}

/**
 * Sends elements to their corners' owners, and returns those that arrive, with local corners.
 * `ghosts` gains a local number for each corner that another rank owns.
 */
function deliver(
  comm: Comm,
  [batch, firstId]: [Elements, number],
  homes: Homes,
  owned: number,
  ghosts: Map<number, number>,
): Elements & { ids: Int32Array } {
  const width = batch.dimension + 1, nodes = new RemoteRows(comm, homes.offsets, batch.corners);
  const cornerRanks = nodes.read(homes.ranks), copies = copiesOf(cornerRanks, width);
  const route = new Route(comm, copies.ranks);
  const send: Move = (table, columns) =>
    route.send(pickRows(table, copies.elements, columns), columns);
  const arrived = mapElements(batch, send), { corners } = arrived;
  const ranks = send(cornerRanks, width), indices = send(nodes.read(homes.indices), width);
  for (let k = 0; k < corners.length; k++) {
    if (ranks[k] !== comm.rank && !ghosts.has(corners[k])) {
      ghosts.set(corners[k], owned + ghosts.size);
    }
    corners[k] = ranks[k] === comm.rank ? indices[k] : ghosts.get(corners[k])!;
  }
  return { ...arrived, ids: route.send(copies.elements.map((element) => element + firstId)) };
}

/** Sends the slice's nodes `used` to `ranks`, where they are ordered by `keys`. */
function assemble(
  comm: Comm,
  slice: MeshSlice,
  { used, keys, ranks }: Record<"used" | "keys" | "ranks", Int32Array>,
): Mesh {
  const nodes = slice.points.length / 3, offsets = comm.offsets(nodes);
  const toOwners = new Route(comm, ranks), order = ascendingOrder(toOwners.send(keys));
  const ownIds = pickRows(toOwners.send(used.map((node) => node + offsets[comm.rank])), order);
  const places = placeRows(like(order, order.length), order, order.map((_, place) => place));
  const homes = {
    offsets,
    ranks: placeRows(new Int32Array(nodes), used, ranks),
    indices: placeRows(new Int32Array(nodes), used, toOwners.reply(places)),
  };
  const owned = ownIds.length, ghosts = new Map<number, number>();
  const elementOffsets = comm.offsets(slice.tags.length);
  const parts = batchesOf(comm, slice).map(([batch, first]) =>
    deliver(comm, [batch, elementOffsets[comm.rank] + first], homes, owned, ghosts)
  );
  const ghostIds = Int32Array.from(ghosts.keys()),
    sources = new RemoteRows(comm, offsets, ghostIds);
  const ids = joinTables([ownIds, ghostIds]);
  return {
    ...joinElements(parts),
    comm,
    total: { nodes: offsets[comm.size], elements: elementOffsets[comm.size] },
    owned,
    ids,
    points: new RemoteRows(comm, offsets, ids).read(slice.points, 3),
    elementIds: joinTables(parts.map((part) => part.ids)),
    ghosts: { ranks: sources.read(homes.ranks), indices: sources.read(homes.indices) },
  };
}

/** The slice's nodes that are in an element. */
function usedNodes(comm: Comm, slice: MeshSlice): Int32Array {
  const isUsed = new Uint8Array(slice.points.length / 3), offsets = comm.offsets(isUsed.length);
  for (const [{ corners }] of batchesOf(comm, slice)) {
    const { named } = new RemoteRows(comm, offsets, corners);
    for (let k = 0; k < named.length; k++) isUsed[named[k]] = 1;
  }
  return positionsWhere(isUsed.length, (node) => isUsed[node] === 1);
}

/** For each of a slice's `nodes`, the rank that PT-Scotch gives it. `mesh` is used up. */
function scotchRanks(mesh: Mesh, nodes: number): Int32Array {
  const { comm, ghosts, ids, owned } = mesh, graph = nodeGraph(mesh);
  releaseElements(mesh);
  using halo = new Halo(comm, owned, ghosts);
  using matrix = new Matrix(halo, graph, new Float64Array(graph.columns.length).fill(1));
  return new RemoteRows(comm, comm.offsets(nodes), ids.subarray(0, owned))
    .write(new Int32Array(nodes), matrix.partition());
}

/** Gives every node that is in an element to one rank. `given` is used up. Collective. */
export function distribute(comm: Comm, given: MeshSlice, partition: Partition = "curve"): Mesh {
  const slice = evenSlices(comm, given), used = usedNodes(comm, slice);
  const points = pickRows(slice.points, used, 3);
  const keys = curveKeys(points, globalBounds(comm, points));
  release(points);
  let mesh = assemble(comm, slice, { used, keys, ranks: splitCurve(comm, keys) });
  if (partition === "ptscotch" && comm.size > 1 && comm.min(mesh.owned) >= FEWEST_FOR_SCOTCH) {
    const ranks = pickRows(scotchRanks(mesh, slice.points.length / 3), used);
    mesh = assemble(comm, slice, { used, keys, ranks });
  }
  releaseElements(slice);
  release(slice.points);
  return mesh;
}

/**
 * The elements with one of `tags`, distributed afresh. Nodes keep their numbers. `mesh` is used
 * up. Collective.
 */
export function restrict(mesh: Mesh, tags: Set<number>, partition?: Partition): Mesh {
  const slice = sliceOf(mesh);
  releaseElements(mesh);
  const kept = positionsWhere(slice.tags.length, (element) => tags.has(slice.tags[element]));
  const elements = mapElements(slice, (table, width) => pickRows(table, kept, width));
  releaseElements(slice);
  return { ...mesh, ...distribute(mesh.comm, { ...elements, points: slice.points }, partition) };
}

/** The same mesh in equal parts. `mesh` is used up. Collective. */
export function redistribute(mesh: Mesh, partition?: Partition): Mesh {
  const slice = sliceOf(mesh);
  releaseElements(mesh);
  return { ...mesh, ...distribute(mesh.comm, slice, partition) };
}
