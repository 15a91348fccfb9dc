/** Sparse matrices whose rows sum to zero, stored for the fast product. */
import { RB_SLICE_ROWS } from "../native/bindings/kernels.ts";
import type { Pattern } from "../native/matrix.ts";
import { aligned } from "../native/memory.ts";
import { HOST, type Processor } from "../native/processor.ts";
import type { Operator } from "./space.ts";

/** An entry this far below its diagonal is rounding. On a grid, most of them are. */
const NEGLIGIBLE = 1e-11;

/**
 * (A x)ᵢ = factor(i) Σⱼ valuesᵢⱼ (xⱼ − xᵢ). Each row of `pattern` begins with its diagonal, whose
 * value only says what is negligible. The arguments are copied.
 */
export function differences(
  pattern: Pattern,
  values: Float64Array,
  factor: (row: number) => number,
  threads: number,
  processor: Processor = HOST,
): Operator {
  const rows = pattern.starts.length - 1, slices = Math.ceil(rows / RB_SLICE_ROWS);
  const counts = (first: number, k: number): boolean =>
    Math.abs(values[k]) > NEGLIGIBLE * Math.abs(values[first]);
  const starts = new Int32Array(slices + 1);
  for (let row = 0; row < rows; row++) {
    const slice = row / RB_SLICE_ROWS | 0, first = pattern.starts[row];
    let end = starts[slice];
    for (let k = first + 1; k < pattern.starts[row + 1]; k++) if (counts(first, k)) end++;
    starts[slice + 1] = Math.max(starts[slice + 1], end);
  }
  const columns = new Int32Array(starts[slices] * RB_SLICE_ROWS), weights = aligned(columns.length);
  for (let row = 0; row < rows; row++) {
    const slice = row / RB_SLICE_ROWS | 0, first = pattern.starts[row], scale = factor(row);
    let at = starts[slice] * RB_SLICE_ROWS + row % RB_SLICE_ROWS;
    for (let k = first + 1; k < pattern.starts[row + 1]; k++) {
      if (!counts(first, k)) continue;
      columns[at] = pattern.columns[k];
      weights[at] = scale * values[k];
      at += RB_SLICE_ROWS;
    }
    for (; at < starts[slice + 1] * RB_SLICE_ROWS; at += RB_SLICE_ROWS) columns[at] = row;
  }
  const { differencesApply } = processor.loops;
  return (out, keep, base, scale, x) =>
    differencesApply(rows, starts, columns, weights, scale, x, keep, base, out, threads);
}
