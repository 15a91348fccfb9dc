/** Who is next to whom, stored as `ffi/include/occupied.h` describes. */
import {
  RB_DIRECTIONS,
  RB_RUN_END,
  RB_RUN_FIRST,
  RB_RUN_LEAST,
  RB_RUN_MOST,
  RB_RUN_WIDTH,
} from "../../native/bindings/occupied.ts";
import { release } from "../../native/memory.ts";
import { cornerSlots, type VoxelMesh } from "./lattice.ts";

/** The two axes of each part of a symmetric tensor, and so of each edge and face. */
export const PARTS = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

/** Threads take whole runs, so none is longer than this. */
const LONGEST = 256;

export interface Link {
  /** The array of its weight. */
  part: number;
  /** The direction to the node that stores the weight, or -1 for the node itself. */
  keeper: number;
  sign: number;
  /** As bits: the axes that it moves along, and those of them that it moves down. */
  moved: number;
  down: number;
}

/** For each direction. */
export const LINKS: Link[] = PARTS.flatMap(([p, q], part) => {
  const moved = 1 << p | 1 << q, first = p === q ? 2 * p : 4 * part - 6;
  const rising = [
    { part, keeper: -1, sign: 1, moved, down: 0 },
    { part, keeper: first + 1, sign: 1, moved, down: moved },
  ];
  const falling = [q, p].map((axis) => ({
    part,
    keeper: 2 * axis + 1,
    sign: -1,
    moved,
    down: 1 << axis,
  }));
  return p === q ? rising : [...rising, ...falling];
});

export interface Runs {
  masks: Int32Array;
  owned: Int32Array;
  copies: Int32Array;
}

/** Gives a node's mask, and stores the offset to each neighbour that a local voxel joins it to. */
function neighbourFinder(mesh: VoxelMesh, around: Int32Array) {
  const { corners } = mesh, slots = cornerSlots(mesh.lattice), width = slots.length;
  for (let first = 0; first < corners.length; first += width) {
    for (let bits = 0; bits < width; bits++) {
      around[width * corners[first + slots[bits]] + bits] = first;
    }
  }
  // For each corner of a voxel, pairs of a direction and the slot that it leads to.
  const ways = Array.from(
    slots,
    (_, bits) =>
      Int32Array.from(
        LINKS.flatMap(({ moved, down }, direction) =>
          moved < width && (bits & moved) === down ? [direction, slots[bits ^ moved]] : []
        ),
      ),
  );
  return (node: number, offsets: Int32Array): number => {
    let mask = 0;
    for (let bits = 0; bits < width; bits++) {
      const first = around[width * node + bits], own = ways[bits];
      for (let k = 0; first >= 0 && k < own.length; k += 2) {
        mask |= 1 << own[k];
        offsets[own[k]] = corners[first + own[k + 1]] - node;
      }
    }
    return mask;
  };
}

export function runsOf(mesh: VoxelMesh): Runs {
  const count = mesh.ids.length, masks = new Int32Array(count);
  const around = new Int32Array(2 ** mesh.dimension * count).fill(-1);
  const find = neighbourFinder(mesh, around), offsets = new Int32Array(RB_DIRECTIONS);
  const between = (from: number, to: number): Int32Array => {
    let runs = new Int32Array(RB_RUN_WIDTH), at = -RB_RUN_WIDTH, known = 0;
    for (let node = from; node < to; node++) {
      const mask = masks[node] = find(node, offsets);
      let fits = at >= 0 && node - runs[at + RB_RUN_FIRST] < LONGEST;
      for (let d = 0; fits && d < RB_DIRECTIONS; d++) {
        fits = !((mask & known) >> d & 1) || runs[at + d] === offsets[d];
      }
      if (!fits) {
        at += RB_RUN_WIDTH;
        if (at === runs.length) runs = new Int32Array(runs.buffer.transfer(8 * at));
        runs[at + RB_RUN_FIRST] = node;
        known = 0;
      }
      for (let d = 0, fresh = mask & ~known; fresh >> d; d++) {
        if (!(fresh >> d & 1)) continue;
        runs[at + d] = offsets[d];
        runs[at + RB_RUN_LEAST] = Math.min(runs[at + RB_RUN_LEAST], offsets[d]);
        runs[at + RB_RUN_MOST] = Math.max(runs[at + RB_RUN_MOST], offsets[d]);
      }
      known |= mask;
      runs[at + RB_RUN_END] = node + 1;
    }
    return new Int32Array(runs.buffer.transfer(4 * (at + RB_RUN_WIDTH)));
  };
  const runs = { masks, owned: between(0, mesh.owned), copies: between(mesh.owned, count) };
  release(around);
  return runs;
}
