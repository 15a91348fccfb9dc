import { type DriftLibrary, openDrift } from "../../native/bindings/drift.ts";
import { vectorLoops } from "../../native/compiler.ts";

export const loops: () => DriftLibrary = vectorLoops("drift", openDrift);
