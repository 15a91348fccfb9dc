import { openSystem, type SystemLibrary } from "./bindings/system.ts";
import { compile } from "./compiler.ts";

let library: SystemLibrary | undefined;

/** The signals, locks and reservations of `ffi/system`. */
export function system(): SystemLibrary {
  return library ??= openSystem(compile({ name: "system", folder: "system", flags: ["-O2"] }));
}
