// Generated from ffi/include/network.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export interface NetworkLibrary {
  /** Stores scale Σ weights[k] x[columns[k]], for k from `starts[i]` up to `starts[i + 1]`, in
   * out[first + i], or with `add` adds it there. `x` must not be `out`. */
  sparseApply(
    rows: number,
    starts: Int32Array,
    columns: Int32Array,
    weights: Float64Array,
    scale: number,
    x: Float64Array,
    add: number,
    first: number,
    out: Float64Array,
    threads: number,
  ): void;
}

export function openNetwork(path: string): NetworkLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_sparse_apply: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "buffer",
        "i32",
        "i32",
        "buffer",
        "i32",
      ],
      result: "void",
    },
  });
  return {
    sparseApply: (rows, starts, columns, weights, scale, x, add, first, out, threads) =>
      symbols.rb_sparse_apply(
        rows,
        lent(starts),
        lent(columns),
        lent(weights),
        scale,
        lent(x),
        add,
        first,
        lent(out),
        threads,
      ),
  };
}
