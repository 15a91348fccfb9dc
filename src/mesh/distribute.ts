/** From slices in the input's order to compact parts with ghosts, and back. */
import type { Comm } from "../native/comm.ts";
import type { NumberArray } from "../native/crossing.ts";
import { Halo } from "../native/halo.ts";
import { Matrix } from "../native/matrix.ts";
import { like, release } from "../native/memory.ts";
import { evenOffsets, pickRows, placeRows, RemoteRows, Route } from "../native/route.ts";
import { ascendingOrder, curveKeys, splitCurve } from "./curve.ts";
import { nodeGraph } from "./graph.ts";
import {
  type Elements,
  globalBounds,
  type Mesh,
  type MeshSlice,
  ownElements,
  positionsWhere,
} from "./mesh.ts";

/** Along a space-filling curve, or by PT-Scotch, which takes longer and cuts fewer edges. */
export type Partition = "curve" | "ptscotch";

/** With fewer nodes for each rank, PT-Scotch has nothing to gain and may fail. */
const FEWEST_FOR_SCOTCH = 100;

/** Passes every table that has a row for each element through `move`. */
export function mapElements(
  { dimension, corners, tags, fibres, sheets }: Elements,
  move: <Table extends NumberArray>(table: Table, width: number) => Table,
): Elements {
  return {
    dimension,
    corners: move(corners, dimension + 1),
    tags: move(tags, 1),
    fibres: fibres && move(fibres, 3),
    sheets: sheets && move(sheets, 3),
  };
}

/** One copy of each element for each rank that owns one of its corners. */
function copiesOf(cornerRanks: Int32Array, width: number) {
  const firsts = positionsWhere(cornerRanks.length, (at) => {
    for (let k = at - at % width; k < at; k++) if (cornerRanks[k] === cornerRanks[at]) return false;
    return true;
  });
  return { elements: firsts.map((at) => at / width), ranks: pickRows(cornerRanks, firsts) };
}

/** Sends the slice's nodes `used` to `ranks`, where they are ordered by `keys`. */
function assemble(
  comm: Comm,
  slice: MeshSlice,
  { used, keys, ranks }: Record<"used" | "keys" | "ranks", Int32Array>,
): Mesh {
  const width = slice.dimension + 1, nodes = slice.points.length / 3;
  const nodeOffsets = comm.offsets(nodes), elementOffsets = comm.offsets(slice.tags.length);
  const toOwners = new Route(comm, ranks), order = ascendingOrder(toOwners.send(keys));
  const ownIds = pickRows(toOwners.send(used.map((node) => node + nodeOffsets[comm.rank])), order);
  const places = placeRows(like(order, order.length), order, order.map((_, place) => place));
  const rankOf = placeRows(new Int32Array(nodes), used, ranks);
  const indexOf = placeRows(new Int32Array(nodes), used, toOwners.reply(places));

  const sliceCorners = new RemoteRows(comm, nodeOffsets, slice.corners);
  const cornerRanks = sliceCorners.read(rankOf), copies = copiesOf(cornerRanks, width);
  const toHolders = new Route(comm, copies.ranks);
  const deliver = <Table extends NumberArray>(table: Table, columns: number): Table => {
    const picked = pickRows(table, copies.elements, columns);
    const arrived = toHolders.send(picked, columns);
    release(picked);
    return arrived;
  };
  const elements = mapElements(slice, deliver), { corners } = elements;
  const homes = deliver(cornerRanks, width), indices = deliver(sliceCorners.read(indexOf), width);
  const ghosts = new Map<number, number>(), owned = ownIds.length;
  for (let k = 0; k < corners.length; k++) {
    if (homes[k] !== comm.rank && !ghosts.has(corners[k])) ghosts.set(corners[k], ghosts.size);
    corners[k] = homes[k] === comm.rank ? indices[k] : owned + ghosts.get(corners[k])!;
  }
  release(cornerRanks, homes, indices, sliceCorners.named);

  const ids = new Int32Array(owned + ghosts.size);
  ids.set(ownIds);
  ids.set([...ghosts.keys()], owned);
  const ghostNodes = new RemoteRows(comm, nodeOffsets, ids.subarray(owned));
  return {
    ...elements,
    comm,
    total: { nodes: nodeOffsets[comm.size], elements: elementOffsets[comm.size] },
    owned,
    ids,
    points: new RemoteRows(comm, nodeOffsets, ids).read(slice.points, 3),
    elementIds: toHolders.send(copies.elements.map((e) => e + elementOffsets[comm.rank])),
    ghosts: { ranks: ghostNodes.read(rankOf), indices: ghostNodes.read(indexOf) },
  };
}

function scotchRanks(mesh: Mesh): Int32Array {
  const graph = nodeGraph(mesh);
  using halo = new Halo(mesh.comm, mesh.owned, mesh.ghosts);
  using matrix = new Matrix(halo, graph, new Float64Array(graph.columns.length).fill(1));
  return matrix.partition();
}

/** Gives every node that is in an element to one rank. Collective. */
export function distribute(comm: Comm, slice: MeshSlice, partition: Partition = "curve"): Mesh {
  const nodes = slice.points.length / 3, offsets = comm.offsets(nodes);
  const isUsed = new Uint8Array(nodes), { named } = new RemoteRows(comm, offsets, slice.corners);
  for (let k = 0; k < named.length; k++) isUsed[named[k]] = 1;
  release(named);
  const used = positionsWhere(nodes, (node) => isUsed[node] === 1);
  const points = pickRows(slice.points, used, 3);
  const keys = curveKeys(points, globalBounds(comm, points));
  const mesh = assemble(comm, slice, { used, keys, ranks: splitCurve(comm, keys) });
  if (partition === "curve" || comm.size === 1 || comm.min(mesh.owned) < FEWEST_FOR_SCOTCH) {
    return mesh;
  }
  const ranks = new RemoteRows(comm, offsets, mesh.ids.subarray(0, mesh.owned))
    .write(new Int32Array(nodes), scotchRanks(mesh));
  return assemble(comm, slice, { used, keys, ranks: pickRows(ranks, used) });
}

/** Even slices of a mesh. A node that has no owner keeps its number and lies at 0. Collective. */
export function sliceOf(mesh: Mesh): MeshSlice {
  const { comm, total, owned, ids } = mesh, own = ownElements(mesh);
  const collector = (count: number, rows: Int32Array) => {
    const offsets = evenOffsets(count, comm.size), remote = new RemoteRows(comm, offsets, rows);
    const share = offsets[comm.rank + 1] - offsets[comm.rank];
    return <Table extends NumberArray>(table: Table, width: number): Table =>
      remote.write(like(table, share * width), table, width);
  };
  const collect = collector(total.elements, pickRows(mesh.elementIds, own));
  return {
    points: collector(total.nodes, ids.subarray(0, owned))(mesh.points.subarray(0, 3 * owned), 3),
    ...mapElements(
      { ...mesh, corners: pickRows(ids, mesh.corners) },
      (table, width) => collect(pickRows(table, own, width), width),
    ),
  };
}

/** The elements with one of `tags`, distributed afresh. Nodes keep their numbers. Collective. */
export function restrict(mesh: Mesh, tags: Set<number>, partition?: Partition): Mesh {
  const slice = sliceOf(mesh);
  const kept = positionsWhere(slice.tags.length, (element) => tags.has(slice.tags[element]));
  const elements = mapElements(slice, (table, width) => pickRows(table, kept, width));
  return distribute(mesh.comm, { ...elements, points: slice.points }, partition);
}
