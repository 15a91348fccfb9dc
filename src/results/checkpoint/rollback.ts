/**
 * Takes a growing file back to how it was at a checkpoint, whatever a crash has done to it since.
 * HDF5 never moves a table's numbers, but rewrites its index in place, so the checkpoint keeps the
 * bytes between the tables.
 */
import { InputError } from "../../input/error.ts";
import { exists, fileSize, readByteRange, syncToDisk } from "../../input/files.ts";
import { writeAt } from "../../mesh/write/bytes.ts";

export type Extent = [start: number, end: number];

export interface FileMark {
  size: number;
  /** Where a run of bytes that may be rewritten begins, and those bytes in base 64. */
  patches?: [start: number, bytes: string][];
}

/** Forces the file to the disk. Of what it holds, only `fixed` is never rewritten, if given. */
export function markFile(path: string, fixed?: Extent[]): FileMark {
  syncToDisk(path);
  const size = fileSize(path), patches: FileMark["patches"] = [];
  if (!fixed) return { size };
  let from = 0;
  for (const [start, end] of [...fixed.toSorted((a, b) => a[0] - b[0]), [size, size]]) {
    if (start > from) patches.push([from, readByteRange(path, from, start).toBase64()]);
    from = Math.max(from, end);
  }
  return { size, patches };
}

/** It may be interrupted and repeated. */
export function rollBack(path: string, { size, patches = [] }: FileMark): void {
  if (!exists(path) || fileSize(path) < size) {
    const problem = `${exists(path) ? "is shorter than" : "is missing, but was there"} at the ` +
      "checkpoint, so the results cannot be continued.\n" +
      "  Put it back, or name this folder as startFrom in a run with another --out.";
    throw new InputError(problem, { file: path });
  }
  Deno.truncateSync(path, size);
  for (const [start, bytes] of patches) writeAt(path, start, Uint8Array.fromBase64(bytes));
}
