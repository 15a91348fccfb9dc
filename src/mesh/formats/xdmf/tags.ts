/** Values that come with their own list of cells, as DOLFINx's mesh tags do. */
import type { Comm } from "../../../native/comm.ts";
import { Route } from "../../../native/route.ts";
import { firstEqualRows, sortEachRow } from "../equal-rows.ts";

/** Sends each cell's sorted nodes to a rank that follows from them alone. */
function meet(comm: Comm, corners: Int32Array, size: number) {
  const keys = sortEachRow(corners.slice(), size);
  const ranks = new Int32Array(keys.length / size).map((_, cell) => keys[cell * size] % comm.size);
  const route = new Route(comm, ranks);
  return { route, keys: route.send(keys, size) };
}

/**
 * For each of this rank's cells, the row of `values` of the listed cell with the same nodes, on
 * whichever rank that is; zeros if none is listed. Cells have `size` corners. Collective.
 */
export function matchCells(
  comm: Comm,
  size: number,
  corners: Int32Array,
  listed: { corners: Int32Array; values: Float64Array; width: number },
): Float64Array {
  const { width } = listed, theirs = meet(comm, listed.corners, size);
  const values = theirs.route.send(listed.values, width), ours = meet(comm, corners, size);
  const both = new Int32Array(theirs.keys.length + ours.keys.length);
  both.set(theirs.keys);
  both.set(ours.keys, theirs.keys.length);
  const given = theirs.keys.length / size, firsts = firstEqualRows(both, size).subarray(given);
  const answers = new Float64Array(firsts.length * width);
  firsts.forEach((row, cell) => {
    for (let k = 0; row < given && k < width; k++) {
      answers[cell * width + k] = values[row * width + k];
    }
  });
  return ours.route.reply(answers, width);
}
