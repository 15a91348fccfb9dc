/**
 * A line, sheet or slab on a regular grid, of which each rank makes only its own block. Nodes are
 * numbered with x fastest. Every grid cell is cut into the simplices around its diagonal from the
 * lowest corner to the highest (Kuhn's triangulation).
 */
import type { Comm } from "../native/comm.ts";
import { release } from "../native/memory.ts";
import type { Mesh } from "./mesh.ts";

/** By dimension, each simplex's corners, positively oriented. Bit k is a step along axis k. */
export const SIMPLICES = [
  [],
  [[0, 1]],
  [[0, 1, 3], [0, 3, 2]],
  [[0, 1, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 5, 1, 7], [0, 3, 2, 7], [0, 6, 4, 7]],
];

/** The same, as positions among the corners of a voxel that are in VTK's order. */
export const VOXEL_PIECES: number[][][] = SIMPLICES.map((pieces) =>
  pieces.map((piece) => piece.map((bits) => bits ^ bits >> 1 & 1))
);

/** Grid positions from `low` up to but without `high`. */
interface Block {
  low: number[];
  high: number[];
}

/** Halves the ranks and the longest side until one rank is left, going where `upper` says. */
function bisect(
  nodes: number[],
  ranks: number,
  upper: (firstRank: number, axis: number, firstPosition: number) => boolean,
): Block & { rank: number } {
  const low = [0, 0, 0], high = [...nodes];
  let rank = 0;
  while (ranks > 1) {
    const sides = high.map((end, axis) => end - low[axis]), lower = ranks >> 1;
    const axis = sides.indexOf(Math.max(...sides));
    const cut = low[axis] + Math.round(sides[axis] * lower / ranks);
    if (upper(rank + lower, axis, cut)) {
      [low[axis], rank, ranks] = [cut, rank + lower, ranks - lower];
    } else [high[axis], ranks] = [cut, lower];
  }
  return { low, high, rank };
}

/** Numbers a block's positions with its shortest side fastest, which keeps neighbours in cache. */
function layoutOf({ low, high }: Block) {
  const sides = high.map((end, axis) => Math.max(0, end - low[axis]));
  const [fast, middle, slow] = [0, 1, 2].sort((a, b) => sides[a] - sides[b]), strides = [0, 0, 0];
  [strides[fast], strides[middle], strides[slow]] = [1, sides[fast], sides[fast] * sides[middle]];
  return {
    count: sides[0] * sides[1] * sides[2],
    strides,
    indexOf: (at: number[]): number =>
      (at[0] - low[0]) * strides[0] + (at[1] - low[1]) * strides[1] + (at[2] - low[2]) * strides[2],
    forEach(visit: (at: number[]) => void): void {
      const at = [0, 0, 0];
      for (at[slow] = low[slow]; at[slow] < high[slow]; at[slow]++) {
        for (at[middle] = low[middle]; at[middle] < high[middle]; at[middle]++) {
          for (at[fast] = low[fast]; at[fast] < high[fast]; at[fast]++) visit(at);
        }
      }
    },
  };
}

/** How many nodes and elements a box with `cells` along each side has. */
export function boxSize(cells: number[]): Mesh["total"] {
  return {
    nodes: cells.reduce((product, count) => product * (count + 1), 1),
    elements: cells.reduce((product, count) => product * count, SIMPLICES[cells.length].length),
  };
}

/** The box from the origin to `lengths`, with `cells` along each side. All tags are 0. */
export function boxMesh(comm: Comm, lengths: number[], cells: number[]): Mesh {
  const dimension = lengths.length, simplices = SIMPLICES[dimension], width = dimension + 1;
  const nodes = [0, 1, 2].map((axis) => (cells[axis] ?? 0) + 1);
  const block = bisect(nodes, comm.size, (firstRank) => comm.rank >= firstRank);
  const own = layoutOf(block), low = block.low.map((first) => Math.max(0, first - 1));
  const reach = (extra: number): number[] =>
    block.high.map((end, axis) =>
      own.count ? Math.min(end + extra, (cells[axis] ?? 1 - extra) + extra) : 0
    );
  const around = layoutOf({ low, high: reach(1) }), touching = layoutOf({ low, high: reach(0) });

  const local = new Int32Array(around.count).fill(-1);
  const ids = new Int32Array(around.count), points = new Float64Array(3 * around.count);
  let count = 0;
  const addNode = (at: number[]): number => {
    ids[count] = at[0] + nodes[0] * (at[1] + nodes[1] * at[2]);
    for (let axis = 0; axis < dimension; axis++) {
      points[3 * count + axis] = lengths[axis] * at[axis] / cells[axis];
    }
    return local[around.indexOf(at)] = count++;
  };
  own.forEach(addNode);
  const ranks: number[] = [], indices: number[] = [];
  const addGhost = (at: number[]): number => {
    const home = bisect(nodes, comm.size, (_, axis, first) => at[axis] >= first);
    ranks.push(home.rank);
    indices.push(layoutOf(home).indexOf(at));
    return addNode(at);
  };

  const corners = new Int32Array(touching.count * simplices.length * width);
  const elementIds = new Int32Array(touching.count * simplices.length);
  const stepped = (at: number[], bits: number): number[] => at.map((x, k) => x + (bits >> k & 1));
  const shifts = Array.from({ length: 8 }, (_, bits) => around.indexOf(stepped(low, bits)));
  let elements = 0;
  touching.forEach((at) => {
    const base = around.indexOf(at), cell = at[0] + cells[0] * (at[1] + (cells[1] ?? 1) * at[2]);
    for (let s = 0; s < simplices.length; s++) {
      const simplex = simplices[s];
      let touches = false;
      for (let k = 0; k < width; k++) {
        const node = local[base + shifts[simplex[k]]];
        touches ||= node >= 0 && node < own.count;
      }
      if (!touches) continue;
      for (let k = 0; k < width; k++) {
        const node = local[base + shifts[simplex[k]]];
        corners[elements * width + k] = node >= 0 ? node : addGhost(stepped(at, simplex[k]));
      }
      elementIds[elements++] = cell * simplices.length + s;
    }
  });
  release(local);
  return {
    comm,
    dimension,
    total: boxSize(cells),
    owned: own.count,
    points: points.subarray(0, 3 * count),
    ids: ids.subarray(0, count),
    corners: corners.subarray(0, elements * width),
    elementIds: elementIds.subarray(0, elements),
    tags: new Int32Array(elements),
    ghosts: { ranks: Int32Array.from(ranks), indices: Int32Array.from(indices) },
  };
}
