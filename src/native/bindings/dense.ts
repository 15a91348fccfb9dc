// Generated from ffi/include/dense.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_TOGETHER = 4;
export const RB_BY_ROWS = 0;
export const RB_BY_COLUMNS = 1;
export const RB_LOWER = 2;

export interface DenseLibrary {
  /** For each element, adds scale A x[from] to out[to]. `work` is as long as `to`. */
  denseApply(
    batches: number,
    rows: number,
    columns: number,
    storage: number,
    matrices: Float64Array,
    scale: number,
    from: Int32Array,
    x: Float64Array,
    to: Int32Array,
    out: Float64Array,
    work: Float64Array,
    threads: number,
  ): void;
  /** out[k] = x[places[k]]; or with `back`, x[places[k]] = out[k]. */
  densePick(
    count: number,
    places: Int32Array,
    x: Float64Array,
    out: Float64Array,
    back: number,
  ): void;
}

export function openDense(path: string): DenseLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_dense_apply: {
      parameters: [
        "i32",
        "i32",
        "i32",
        "i32",
        "buffer",
        "f64",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_dense_pick: { parameters: ["i32", "buffer", "buffer", "buffer", "i32"], result: "void" },
  });
  return {
    denseApply: (
      batches,
      rows,
      columns,
      storage,
      matrices,
      scale,
      from,
      x,
      to,
      out,
      work,
      threads,
    ) =>
      symbols.rb_dense_apply(
        batches,
        rows,
        columns,
        storage,
        lent(matrices),
        scale,
        lent(from),
        lent(x),
        lent(to),
        lent(out),
        lent(work),
        threads,
      ),
    densePick: (count, places, x, out, back) =>
      symbols.rb_dense_pick(count, lent(places), lent(x), lent(out), back),
  };
}
