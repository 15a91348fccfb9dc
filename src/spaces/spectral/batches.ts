/** Which elements share a vector instruction, and which batches may run at the same time. */
import type { Blocks } from "../../mesh/blocks/blocks.ts";
import type { Hierarchy } from "../../mesh/blocks/hierarchy.ts";
import { RB_BATCH, RB_SHIFTED } from "../../native/bindings/spectral.ts";

/**
 * The block in each lane of each batch, or -1. In a box a batch is a row wherever one is whole, so
 * that the next batch's nodes lie lane by lane beside its own.
 */
export function batchesOf(blocks: Blocks, rows: Hierarchy["rows"]): Int32Array {
  const count = blocks.ids.length, lanes = new Int32Array(RB_BATCH * Math.ceil(count / RB_BATCH));
  const order = blocks.ids.map((_, block) => block);
  lanes.fill(-1).set(order);
  if (!rows) return lanes;
  const places = rows.placesOf(blocks), { axis } = rows;
  const sides = [0, 1, 2].map((k) =>
    order.reduce((most, b) => Math.max(most, places[3 * b + k] + 2), 0)
  );
  const [fast, slow] = [0, 1, 2].filter((k) => k !== axis).sort((a, b) => sides[a] - sides[b]);
  const keyOf = (b: number): number =>
    places[3 * b + axis] +
    sides[axis] * (places[3 * b + fast] + sides[fast] * places[3 * b + slow]);
  order.sort((a, b) => keyOf(a) - keyOf(b));
  let filled = 0, loose: number[] = [];
  for (let k = 0; k < count;) {
    const last = k + RB_BATCH - 1, starts = places[3 * order[k] + axis] % RB_BATCH === 0;
    if (starts && last < count && keyOf(order[last]) - keyOf(order[k]) === RB_BATCH - 1) {
      lanes.set(order.subarray(k, k += RB_BATCH), RB_BATCH * filled++);
    } else if (loose.push(order[k++]) === RB_BATCH) {
      lanes.set(loose, RB_BATCH * filled++);
      loose = [];
    }
  }
  lanes.set(loose, RB_BATCH * filled);
  return lanes;
}

/** As `rb_elements_apply` describes them. */
export interface Rows {
  rows: Int32Array;
  lists: Int32Array;
}

/** `nodes` has `size` for each block. An empty lane repeats the first of its batch. */
export function rowsOf(lanes: Int32Array, nodes: Int32Array, size: number): Rows {
  const rows = new Int32Array(lanes.length / RB_BATCH * size),
    lists = new Int32Array(RB_BATCH * rows.length);
  let listed = 0;
  for (let row = 0; row < rows.length; row++) {
    const first = RB_BATCH * (row / size | 0);
    let adjacent = true;
    for (let lane = 0; lane < RB_BATCH; lane++) {
      const block = lanes[first + lane] < 0 ? lanes[first] : lanes[first + lane];
      lists[listed + lane] = nodes[block * size + row % size];
      adjacent &&= lists[listed + lane] === lists[listed] + lane;
    }
    rows[row] = adjacent ? lists[listed] : ~listed;
    if (!adjacent) listed += RB_BATCH;
  }
  rows.forEach((entry, row) => {
    const first = row - row % size, at = ~entry;
    if (entry >= 0) return;
    for (let lane = 2; lane < RB_BATCH; lane++) {
      if (lists[at + lane] !== lists[at + 1] + lane - 1) return;
    }
    if (rows.subarray(first, first + size).includes(lists[at + 1])) rows[row] = ~(at + RB_SHIFTED);
  });
  return { rows, lists: lists.slice(0, listed) };
}

export interface Schedule {
  rounds: number;
  starts: Int32Array;
  order: Int32Array;
}

/** Each thread takes a stretch of batches. Those that touch another's wait for a later round. */
export function scheduleOf(
  { rows, lists }: Rows,
  size: number,
  nodes: number,
  threads: number,
): Schedule {
  const order: number[] = [],
    starts = [0],
    takers = new Int32Array(threads > 1 ? nodes : 0).fill(-1);
  const every = (batch: number, test: (node: number) => boolean): boolean => {
    for (let k = batch * size * RB_BATCH; k < (batch + 1) * size * RB_BATCH; k++) {
      const row = rows[k / RB_BATCH | 0], lane = k % RB_BATCH;
      if (!test(row >= 0 ? row + lane : lists[(~row & ~RB_SHIFTED) + lane])) return false;
    }
    return true;
  };
  for (let left = Array.from({ length: rows.length / size }, (_, b) => b); left.length > 0;) {
    const later: number[] = [], earliest = starts.length - 1;
    for (let thread = 0, k = 0; thread < threads; thread++) {
      const share = earliest + thread;
      for (; k < Math.ceil(left.length * (thread + 1) / threads); k++) {
        const free = threads === 1 ||
          every(left[k], (node) => takers[node] < earliest || takers[node] === share);
        if (free && threads > 1) every(left[k], (node) => (takers[node] = share) >= 0);
        (free ? order : later).push(left[k]);
      }
      starts.push(order.length);
    }
    left = later;
  }
  return {
    rounds: (starts.length - 1) / threads,
    starts: Int32Array.from(starts),
    order: Int32Array.from(order),
  };
}
