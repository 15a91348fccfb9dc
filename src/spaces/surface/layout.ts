/** The nodes of all elements: their numbers, their owners, and the mesh that draws them. */
import { distribute } from "../../mesh/distribute.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { refuseSize } from "../../mesh/size.ts";
import { Halo } from "../../native/halo.ts";
import { evenOffsets, lastAtMost, pickRows, RemoteRows, Route } from "../../native/route.ts";
import type { Geometry } from "./geometry.ts";
import type { Polygons } from "./polygons.ts";
import type { Reference } from "./reference.ts";

export interface Layout {
  mesh: Mesh;
  /** Its ghosts are the nodes of this rank's elements that others own. */
  halo: Halo;
  /** For each element, where its nodes are in a vector. */
  nodes: Int32Array;
  /** Nodes are numbered corners first, as in the input; then edges; and from here, interiors. */
  firstInterior: number;
  /** For each edge of each element, 1 if no other element has it. */
  open: Int32Array;
}

/** Points are drawn on a grid this fine, so that it does not matter which element places one. */
const PER_MM = 1e10;

/** For each edge of each element, its number and whether it is open; and their count. Collective. */
function edgesOf({ comm, corners, total, width }: Polygons) {
  const offsets = evenOffsets(total.nodes, comm.size);
  const keys = Float64Array.from(width > 2 ? corners : [], (from, k) => {
    const to = corners[k - k % width + (k + 1) % width];
    return Math.min(from, to) * total.nodes + Math.max(from, to);
  });
  const route = new Route(
    comm,
    Int32Array.from(keys, (key) => lastAtMost(offsets, Math.floor(key / total.nodes))),
  );
  const arrived = route.send(keys), sorted = arrived.toSorted();
  const distinct = sorted.filter((key, k) => key !== sorted[k - 1]),
    firsts = comm.offsets(distinct.length);
  return {
    numbers: route.reply(
      Int32Array.from(arrived, (key) => firsts[comm.rank] + lastAtMost(distinct, key)),
    ),
    open: route.reply(
      Int32Array.from(arrived, (key) => +(sorted[lastAtMost(sorted, key) - 1] !== key)),
    ),
    count: firsts[comm.size],
  };
}

/** `ids` are the global numbers of each element's nodes. Collective. */
function drawingOf(geometry: Geometry, reference: Reference, ids: Int32Array, nodes: number): Mesh {
  const { comm, ids: elements, tags, total } = geometry.polygons, { pieces, size } = reference;
  const table = geometry.map.tabulate(reference.nodes), points = new Float64Array(3 * ids.length);
  for (let k = 0; k < ids.length; k++) {
    const { position } = geometry.load(Math.floor(k / size), table, k % size);
    for (let axis = 0; axis < 3; axis++) {
      points[3 * k + axis] = Math.round(position[axis] * PER_MM) / PER_MM + 0;
    }
  }
  const inOrder = (count: number, rows: Int32Array): [RemoteRows, number] => {
    const offsets = evenOffsets(count, comm.size);
    return [new RemoteRows(comm, offsets, rows), offsets[comm.rank + 1] - offsets[comm.rank]];
  };
  const [byNode, ownNodes] = inOrder(nodes, ids),
    [byElement, ownElements] = inOrder(total.elements, elements);
  const pattern = pieces.flat(), width = pattern.length;
  const corners = new Int32Array(width * elements.length).map((_, k) =>
    ids[Math.floor(k / width) * size + pattern[k % width]]
  );
  const parents = new Int32Array(pieces.length * ownElements).map((_, piece) =>
    piece / pieces.length
  );
  return distribute(comm, {
    dimension: pieces[0].length - 1,
    points: byNode.write(new Float64Array(3 * ownNodes), points, 3),
    corners: byElement.write(new Int32Array(width * ownElements), corners, width),
    tags: pickRows(byElement.write(new Int32Array(ownElements), tags), parents),
  });
}

/** The layout of vectors that hold the nodes `ids`, and where those are in one. Collective. */
function haloFor({ comm, ids: held, owned, total }: Mesh, ids: Int32Array): [Halo, Int32Array] {
  const offsets = evenOffsets(total.nodes, comm.size), own = held.subarray(0, owned);
  const [owners, users] = [own, ids].map((rows) => new RemoteRows(comm, offsets, rows));
  const [ranks, indices] = [own.map(() => comm.rank), own.map((_, point) => point)].map((table) =>
    users.read(owners.write(new Int32Array(offsets[comm.rank + 1] - offsets[comm.rank]), table))
  );
  const ghosts = new Map<number, number>(), firsts: number[] = [];
  const places = ids.map((id, k) => {
    if (ranks[k] === comm.rank) return indices[k];
    if (!ghosts.has(id)) ghosts.set(id, owned + firsts.push(k) - 1);
    return ghosts.get(id)!;
  });
  const picked = Int32Array.from(firsts);
  return [
    new Halo(comm, owned, { ranks: pickRows(ranks, picked), indices: pickRows(indices, picked) }),
    places,
  ];
}

/** An edge's nodes are numbered from its lower corner, whichever way an element runs. Collective. */
export function layoutOf(geometry: Geometry, reference: Reference): Layout {
  const { comm, corners, ids: elements, total, width } = geometry.polygons,
    { degree, shared, size } = reference;
  const { numbers, open, count } = edgesOf(geometry.polygons), along = degree - 1;
  const firstInterior = total.nodes + count * along,
    all = firstInterior + total.elements * (size - shared);
  refuseSize(
    comm,
    2,
    { nodes: all, elements: total.elements * reference.pieces.length },
    "spacing",
  );
  const ids = new Int32Array(elements.length * size).map((_, at) => {
    const element = Math.floor(at / size), node = at % size, first = element * width;
    if (node < width) return corners[first + node];
    if (node >= shared) return firstInterior + elements[element] * (size - shared) + node - shared;
    const edge = Math.floor((node - width) / along), k = (node - width) % along;
    const forward = corners[first + edge] < corners[first + (edge + 1) % width];
    return total.nodes + numbers[first + edge] * along + (forward ? k : along - 1 - k);
  });
  const mesh = drawingOf(geometry, reference, ids, all), [halo, nodes] = haloFor(mesh, ids);
  return { mesh, halo, nodes, firstInterior, open };
}
