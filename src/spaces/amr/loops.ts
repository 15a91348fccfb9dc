import { type AmrLibrary, openAmr } from "../../native/bindings/amr.ts";
import { compile, vectorFlags } from "../../native/compiler.ts";

const libraries: AmrLibrary[] = [];

/** The loops of `ffi/amr`, compiled for this processor and one dimension. */
export function loopsIn(dimension: number): AmrLibrary {
  const flags = (): string[] => [...vectorFlags(), `-DRB_DIMENSION=${dimension}`];
  return libraries[dimension] ??= openAmr(compile({ name: "amr", folder: "amr", flags: flags() }));
}

/** What those loops take as null. */
export const ALL_KINDS = new Uint8Array(0);
