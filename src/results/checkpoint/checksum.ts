import { crc32 } from "node:zlib";
import { fileSize, readByteRange } from "../../input/files.ts";
import type { Comm } from "../../native/comm.ts";
import { release } from "../../native/memory.ts";

const BLOCK = 1 << 23;

function checksumOfBlock(path: string, size: number, block: number, before = 0): number {
  const bytes = readByteRange(path, block * BLOCK, Math.min(size, (block + 1) * BLOCK));
  const sum = crc32(bytes, before);
  release(bytes);
  return sum;
}

/** The CRC-32 of a whole file, in hexadecimal. */
export function fileDigest(path: string): string {
  const size = fileSize(path);
  let sum = 0;
  for (let block = 0; block * BLOCK < size; block++) sum = checksumOfBlock(path, size, block, sum);
  return sum.toString(16);
}

/** The CRC-32 of each block of 8 MB. The ranks take the blocks in turn. Collective. */
export function checksumsOf(comm: Comm, path: string): number[] {
  const size = comm.onRoot(() => fileSize(path)), sums = new Float64Array(Math.ceil(size / BLOCK));
  comm.agree(() => {
    for (let block = comm.rank; block < sums.length; block += comm.size) {
      sums[block] = checksumOfBlock(path, size, block);
    }
  });
  return [...comm.reduce("sum", sums)];
}
