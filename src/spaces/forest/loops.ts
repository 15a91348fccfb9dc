import { type ForestLibrary, openForest } from "../../native/bindings/forest.ts";
import { vectorLoops } from "../../native/compiler.ts";

export const loops: () => ForestLibrary = vectorLoops("forest", openForest);
