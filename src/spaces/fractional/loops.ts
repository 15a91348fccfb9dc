import { type GhostLibrary, openGhost } from "../../native/bindings/ghost.ts";
import { vectorLoops } from "../../native/compiler.ts";

export const loops: () => GhostLibrary = vectorLoops("ghost", openGhost);
