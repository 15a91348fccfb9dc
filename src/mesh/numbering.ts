import type { Comm } from "../native/comm.ts";
import { evenOffsets, RemoteRows } from "../native/route.ts";

/**
 * Numbers new things in the order of the old ones that they come from, so that the ranks play no
 * part in it. Old thing `ids[k]`, one of `total`, gives `counts[k]` new ones; ranks that share it
 * must agree. Returns the number of each one's first, from `start`, and the number after the last.
 * Collective.
 */
export function firstNumbers(
  comm: Comm,
  { ids, total }: { ids: Int32Array; total: number },
  counts: Int32Array,
  start: number,
): [firsts: Int32Array, end: number] {
  const offsets = evenOffsets(total, comm.size), inOrder = new RemoteRows(comm, offsets, ids);
  const share = inOrder.write(new Int32Array(offsets[comm.rank + 1] - offsets[comm.rank]), counts);
  const before = comm.offsets(share.reduce((sum, count) => sum + count, 0));
  let next = start + before[comm.rank];
  return [inOrder.read(share.map((count) => (next += count) - count)), start + before[comm.size]];
}
