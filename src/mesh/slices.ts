/** Meshes in the input's order, a run of them on each rank. */
import type { Comm } from "../native/comm.ts";
import type { NumberArray } from "../native/crossing.ts";
import { like, release } from "../native/memory.ts";
import { evenOffsets, pickRows, RemoteRows } from "../native/route.ts";
import { type Elements, type Mesh, type MeshSlice, ownElements } from "./mesh.ts";

/** Elements are sent this many for each rank at a time, which bounds the memory that it takes. */
const BATCH = 1 << 17;

/** Makes a table with rows of `width` from another. */
export type Move = <Table extends NumberArray>(table: Table, width: number) => Table;

/** Passes every table that has a row for each element through `move`. */
export function mapElements(elements: Elements, move: Move): Elements {
  const { dimension, corners, tags, fibres, sheets } = elements;
  return {
    dimension,
    corners: move(corners, dimension + 1),
    tags: move(tags, 1),
    fibres: fibres && move(fibres, 3),
    sheets: sheets && move(sheets, 3),
  };
}

export function releaseElements(elements: Elements): void {
  mapElements(elements, (table) => (release(table), table));
}

/** The tables end to end. They are freed. */
export function joinTables<Table extends NumberArray>(tables: Table[]): Table {
  const joined = like(tables[0], tables.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const table of tables) {
    joined.set(table, end);
    end += table.length;
    release(table);
  }
  return joined;
}

export function joinElements(parts: Elements[]): Elements {
  const [{ dimension, fibres, sheets }] = parts;
  return {
    dimension,
    corners: joinTables(parts.map((part) => part.corners)),
    tags: joinTables(parts.map((part) => part.tags)),
    fibres: fibres && joinTables(parts.map((part) => part.fibres!)),
    sheets: sheets && joinTables(parts.map((part) => part.sheets!)),
  };
}

/** Views of the elements, each with the position of its first; as many on every rank. Collective. */
export function batchesOf(comm: Comm, elements: Elements): [Elements, number][] {
  const count = Math.max(1, comm.max(Math.ceil(elements.tags.length / BATCH)));
  return Array.from({ length: count }, (_, batch) => {
    const first = batch * BATCH;
    const view: Move = (table, width) =>
      table.subarray(first * width, (first + BATCH) * width) as typeof table;
    return [mapElements(elements, view), first];
  });
}

/** Moves rows between ranks, in order, until each has an equal share. The old tables are freed. */
function evenOut(comm: Comm, rows: number): Move {
  const from = comm.offsets(rows), to = evenOffsets(from[comm.size], comm.size);
  const overlap = (sender: number, receiver: number): number =>
    Math.max(
      0,
      Math.min(from[sender + 1], to[receiver + 1]) - Math.max(from[sender], to[receiver]),
    );
  const sent = new Int32Array(comm.size).map((_, rank) => overlap(comm.rank, rank));
  const received = sent.map((_, rank) => overlap(rank, comm.rank));
  return (table, width) => {
    const share = comm.exchange(table, width, sent, received);
    release(table);
    return share;
  };
}

/** The same mesh in equal slices. `slice` is used up. Collective. */
export function evenSlices(comm: Comm, slice: MeshSlice): MeshSlice {
  if (comm.size === 1) return slice;
  const points = evenOut(comm, slice.points.length / 3)(slice.points, 3);
  return { points, ...mapElements(slice, evenOut(comm, slice.tags.length)) };
}

/** Even slices of a mesh. A node that has no owner keeps its number and lies at 0. Collective. */
export function sliceOf(mesh: Mesh): MeshSlice {
  const { comm, total, owned, ids } = mesh, own = ownElements(mesh);
  const collector = (count: number, rows: Int32Array): Move => {
    const offsets = evenOffsets(count, comm.size), remote = new RemoteRows(comm, offsets, rows);
    const share = offsets[comm.rank + 1] - offsets[comm.rank];
    return (table, width) => remote.write(like(table, share * width), table, width);
  };
  const collect = collector(total.elements, pickRows(mesh.elementIds, own));
  const collectOwn: Move = (table, width) => {
    const picked = pickRows(table, own, width);
    if (table === mesh.corners) picked.forEach((node, k) => picked[k] = ids[node]);
    const collected = collect(picked, width);
    release(picked);
    return collected;
  };
  return {
    points: collector(total.nodes, ids.subarray(0, owned))(mesh.points.subarray(0, 3 * owned), 3),
    ...mapElements(mesh, collectOwn),
  };
}
