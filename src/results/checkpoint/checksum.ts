import { crc32 } from "node:zlib";
import { fileSize, readByteRange } from "../../input/files.ts";
import type { Comm } from "../../native/comm.ts";
import { release } from "../../native/memory.ts";

const BLOCK = 1 << 23;

/** The CRC-32 of each block of 8 MB. The ranks take the blocks in turn. Collective. */
export function checksumsOf(comm: Comm, path: string): number[] {
  const size = comm.onRoot(() => fileSize(path)), sums = new Float64Array(Math.ceil(size / BLOCK));
  comm.agree(() => {
    for (let block = comm.rank; block < sums.length; block += comm.size) {
      const bytes = readByteRange(path, block * BLOCK, Math.min(size, (block + 1) * BLOCK));
      sums[block] = crc32(bytes);
      release(bytes);
    }
  });
  return [...comm.reduce("sum", sums)];
}
