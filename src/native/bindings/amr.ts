// Generated from ffi/include/amr.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export const RB_PATCH = 5;
export const RB_INNER = 0;
export const RB_SHARED = 1;
export const RB_HELD = 2;

export interface AmrLibrary {
  /** out = base + scale A x, where a null `base` is zero. With `kinds`, only at shared nodes. */
  patchesApply(
    count: number,
    patches: Int32Array,
    cells: Int32Array,
    matrices: Float64Array,
    kinds: Uint8Array,
    base: Float64Array,
    scale: number,
    x: Float64Array,
    out: Float64Array,
    threads: number,
  ): void;
  /** Improves `x` in A x = b at the inner nodes: by a sweep of Gauss-Seidel, or in 1D exactly. */
  patchesSweep(
    count: number,
    patches: Int32Array,
    cells: Int32Array,
    matrices: Float64Array,
    kinds: Uint8Array,
    b: Float64Array,
    x: Float64Array,
    backward: number,
    threads: number,
  ): void;
  /** At shared nodes, a diagonal with which Jacobi's method among them converges. */
  patchesDiagonal(
    count: number,
    patches: Int32Array,
    cells: Int32Array,
    matrices: Float64Array,
    kinds: Uint8Array,
    out: Float64Array,
  ): void;
  /** Interpolates from `shadows`, which are the patches with cells `ratio` times as long. It stores
   * the values or will `add` them. With `kinds`, it does so only at held nodes. */
  patchesProlong(
    count: number,
    patches: Int32Array,
    shadows: Int32Array,
    ratio: number,
    kinds: Uint8Array,
    add: number,
    coarse: Float64Array,
    fine: Float64Array,
    threads: number,
  ): void;
  /** Stores the product with the transpose of that interpolation. */
  patchesRestrict(
    count: number,
    patches: Int32Array,
    shadows: Int32Array,
    ratio: number,
    fine: Float64Array,
    coarse: Float64Array,
    threads: number,
  ): void;
}

export function openAmr(path: string): AmrLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_patches_apply: {
      parameters: [
        "i32",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "buffer",
        "f64",
        "buffer",
        "buffer",
        "i32",
      ],
      result: "void",
    },
    rb_patches_sweep: {
      parameters: ["i32", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer", "i32", "i32"],
      result: "void",
    },
    rb_patches_diagonal: {
      parameters: ["i32", "buffer", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    },
    rb_patches_prolong: {
      parameters: ["i32", "buffer", "buffer", "i32", "buffer", "i32", "buffer", "buffer", "i32"],
      result: "void",
    },
    rb_patches_restrict: {
      parameters: ["i32", "buffer", "buffer", "i32", "buffer", "buffer", "i32"],
      result: "void",
    },
  });
  return {
    patchesApply: (count, patches, cells, matrices, kinds, base, scale, x, out, threads) =>
      symbols.rb_patches_apply(
        count,
        lent(patches),
        lent(cells),
        lent(matrices),
        lent(kinds),
        lent(base),
        scale,
        lent(x),
        lent(out),
        threads,
      ),
    patchesSweep: (count, patches, cells, matrices, kinds, b, x, backward, threads) =>
      symbols.rb_patches_sweep(
        count,
        lent(patches),
        lent(cells),
        lent(matrices),
        lent(kinds),
        lent(b),
        lent(x),
        backward,
        threads,
      ),
    patchesDiagonal: (count, patches, cells, matrices, kinds, out) =>
      symbols.rb_patches_diagonal(
        count,
        lent(patches),
        lent(cells),
        lent(matrices),
        lent(kinds),
        lent(out),
      ),
    patchesProlong: (count, patches, shadows, ratio, kinds, add, coarse, fine, threads) =>
      symbols.rb_patches_prolong(
        count,
        lent(patches),
        lent(shadows),
        ratio,
        lent(kinds),
        add,
        lent(coarse),
        lent(fine),
        threads,
      ),
    patchesRestrict: (count, patches, shadows, ratio, fine, coarse, threads) =>
      symbols.rb_patches_restrict(
        count,
        lent(patches),
        lent(shadows),
        ratio,
        lent(fine),
        lent(coarse),
        threads,
      ),
  };
}
