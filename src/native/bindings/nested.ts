// Generated from ffi/include/nested.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export interface NestedLibrary {
  /** Interpolates `fields` values to each of `count` cells, and stores them as the last of its `held`
   * states. A coarse node has a row of `rows`, with an even `stride`. A cell has two `links`: to a
   * set of `width` coarse nodes in `parents`, and to as many `weights`. */
  nestedInterpolate(
    count: number,
    width: number,
    links: Int32Array,
    parents: Int32Array,
    weights: Float64Array,
    stride: number,
    rows: Float64Array,
    fields: number,
    held: number,
    states: Float64Array,
    threads: number,
  ): void;
}

export function openNested(path: string): NestedLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_nested_interpolate: {
      parameters: [
        "i32",
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "i32",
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
    nestedInterpolate: (
      count,
      width,
      links,
      parents,
      weights,
      stride,
      rows,
      fields,
      held,
      states,
      threads,
    ) =>
      symbols.rb_nested_interpolate(
        count,
        width,
        lent(links),
        lent(parents),
        lent(weights),
        stride,
        lent(rows),
        fields,
        held,
        lent(states),
        threads,
      ),
  };
}
