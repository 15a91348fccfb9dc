import { type LagrangeLibrary, openLagrange } from "../../native/bindings/lagrange.ts";
import { vectorLoops } from "../../native/compiler.ts";

export const loops: () => LagrangeLibrary = vectorLoops("lagrange", openLagrange);
