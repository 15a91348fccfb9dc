/** A lattice of nodes in each block, numbered so that neighbours agree however they are turned. */
import type { Blocks } from "./blocks.ts";
import { KEY, share } from "./shared.ts";

export interface Lattice {
  /** For each block, the local numbers of its nodes, with its first axis fastest. */
  nodes: Int32Array;
  /** For each entry of `nodes`: whether no block with a lower number has that node. */
  home: Uint8Array;
  /** For each local node. Corners keep their global numbers, and the others follow. */
  ids: Int32Array;
  total: number;
}

/** A vertex, an edge, a face or the inside of the unit cube. */
interface Part {
  /** The axes that it extends along. */
  axes: number[];
  /** Its corners, from the lowest to the highest. */
  corners: number[];
  /** The nodes within it. */
  inner: number[];
}

function partsOf(dimension: number, degree: number): Part[] {
  const parts = new Map<string, Part>(), all = [0, 1, 2].slice(0, dimension);
  for (let node = 0; node < (degree + 1) ** dimension; node++) {
    const at = all.map((axis) => Math.floor(node / (degree + 1) ** axis) % (degree + 1));
    const axes = all.filter((axis) => at[axis] % degree > 0);
    const corners = Array.from({ length: 2 ** dimension }, (_, corner) => corner).filter((corner) =>
      all.every((axis) => axes.includes(axis) || (corner >> axis & 1) * degree === at[axis])
    );
    if (!parts.has(`${corners}`)) parts.set(`${corners}`, { axes, corners, inner: [] });
    parts.get(`${corners}`)!.inner.push(node);
  }
  return [...parts.values()];
}

/** The corner of a part whose global number is lowest. */
function originOf(ids: Int32Array, first: number, { corners }: Part): number {
  let origin = corners[0];
  for (let k = 1; k < corners.length; k++) {
    if (ids[first + corners[k]] < ids[first + origin]) origin = corners[k];
  }
  return origin;
}

/** A part is known by its origin and the corner opposite that. */
function keysOf({ corners, dimension, ids }: Blocks, parts: Part[]): Int32Array {
  const keys = new Int32Array(KEY * parts.length * ids.length);
  for (let first = 0, at = 0; first < corners.length; first += 2 ** dimension) {
    for (const part of parts) {
      const origin = originOf(corners, first, part), span = part.corners[0] ^ part.corners.at(-1)!;
      keys[at++] = corners[first + origin];
      keys[at++] = corners[first + (origin ^ span)];
      keys[at++] = part.axes.length;
    }
  }
  return keys;
}

/**
 * `degree + 1` nodes along each axis. Within a part they are counted from its origin, and fastest
 * towards the neighbouring corner with the lowest number. Collective.
 */
export function latticeOf(blocks: Blocks, degree: number): Lattice {
  const { comm, corners, dimension, total } = blocks, parts = partsOf(dimension, degree);
  const side = degree + 1, size = side ** dimension, count = blocks.ids.length;
  const shared = share(
    comm,
    { ids: blocks.ids, total: total.elements },
    keysOf(blocks, parts),
    parts.map(({ axes, inner }) => axes.length && inner.length),
    total.nodes,
  );
  const nodes = new Int32Array(count * size), home = new Uint8Array(nodes.length);
  const ids = new Int32Array(nodes.length), starts = shared.firsts.map(() => -1);
  const along = [0, 1, 2].map((axis) =>
    new Int32Array(size).map((_, node) => Math.floor(node / side ** axis) % side - 1)
  );
  const strides = [0, 0, 0];
  let used = 0;
  for (let block = 0, slot = 0; block < count; block++) {
    const first = block << dimension;
    for (const part of parts) {
      const { axes, inner } = part, origin = originOf(corners, first, part);
      const thing = shared.things[slot], isHome = shared.home[slot++];
      if (starts[thing] < 0) {
        starts[thing] = used;
        const lowest = axes.length ? shared.firsts[thing] : corners[first + origin];
        for (let k = 0; k < inner.length; k++) ids[used++] = lowest + k;
      }
      let start = starts[thing];
      strides[0] = strides[1] = strides[2] = 0;
      for (const axis of axes) {
        const next = corners[first + (origin ^ 1 << axis)];
        let stride = 1;
        for (const other of axes) {
          if (corners[first + (origin ^ 1 << other)] < next) stride *= degree - 1;
        }
        if (origin >> axis & 1) start += stride * (degree - 2);
        strides[axis] = origin >> axis & 1 ? -stride : stride;
      }
      for (const node of inner) {
        nodes[block * size + node] = start + strides[0] * along[0][node] +
          strides[1] * along[1][node] + strides[2] * along[2][node];
        home[block * size + node] = isHome;
      }
    }
  }
  return { nodes, home, ids: ids.slice(0, used), total: shared.end };
}
