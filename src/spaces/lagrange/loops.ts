import { type LagrangeLibrary, openLagrange } from "../../native/bindings/lagrange.ts";
import { compile, vectorFlags } from "../../native/compiler.ts";

let library: LagrangeLibrary | undefined;

/** The loops of `ffi/lagrange`, compiled for this processor. */
export function loops(): LagrangeLibrary {
  return library ??= openLagrange(
    compile({ name: "lagrange", folder: "lagrange", flags: vectorFlags() }),
  );
}
