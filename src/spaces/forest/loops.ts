import { type ForestLibrary, openForest } from "../../native/bindings/forest.ts";
import { compile, vectorFlags } from "../../native/compiler.ts";

let library: ForestLibrary | undefined;

/** The loops of `ffi/forest`, compiled for this processor. */
export function loops(): ForestLibrary {
  return library ??= openForest(
    compile({ name: "forest", folder: "forest", flags: vectorFlags() }),
  );
}
