// Generated from ffi/include/occupied.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_DIRECTIONS = 18;
export const RB_RUN_FIRST = 18;
export const RB_RUN_END = 19;
export const RB_RUN_LEAST = 20;
export const RB_RUN_MOST = 21;
export const RB_RUN_WIDTH = 22;

export interface OccupiedLibrary {
  /** out[i] = keep base[i] + scale factors[i] Σ weight (x[neighbour] − x[node]), where i is a node of
   * the runs less the first of them. Without `oblique` the faces' weights are absent. `factors` may
   * be null. `out` may be `base` but not `x`. */
  occupiedApply(
    runCount: number,
    runs: Int32Array,
    count: number,
    masks: Int32Array,
    weights: Float64Array,
    oblique: number,
    factors: Float64Array,
    scale: number,
    x: Float64Array,
    keep: number,
    base: Float64Array,
    out: Float64Array,
    threads: number,
  ): void;
}

export function openOccupied(path: string): OccupiedLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_occupied_apply: {
      parameters: [
        "i32",
        "buffer",
        "i32",
        "buffer",
        "buffer",
        "i32",
        "buffer",
        "f64",
        "buffer",
        "f64",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
  });
  return {
    occupiedApply: (
      runCount,
      runs,
      count,
      masks,
      weights,
      oblique,
      factors,
      scale,
      x,
      keep,
      base,
      out,
      threads,
    ) =>
      symbols.rb_occupied_apply(
        runCount,
        lent(runs),
        count,
        lent(masks),
        lent(weights),
        oblique,
        lent(factors),
        scale,
        lent(x),
        keep,
        lent(base),
        lent(out),
        threads,
      ),
  };
}
