import { openSolid, type SolidLibrary } from "../../native/bindings/solid.ts";
import { vectorLoops } from "../../native/compiler.ts";

export const loops: () => SolidLibrary = vectorLoops("solid", openSolid);
