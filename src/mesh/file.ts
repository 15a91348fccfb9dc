/** A mesh as a file holds it. */
import type { LengthUnit } from "../scenario/quantities.ts";

/** Corners are in VTK's order, and `vtk` is its number for the kind. */
export const KINDS = [
  { name: "segment", dimension: 1, corners: 2, vtk: 3 },
  { name: "triangle", dimension: 2, corners: 3, vtk: 5 },
  { name: "tetrahedron", dimension: 3, corners: 4, vtk: 10 },
  { name: "quadrilateral", dimension: 2, corners: 4, vtk: 9 },
  { name: "pyramid", dimension: 3, corners: 5, vtk: 14 },
  { name: "prism", dimension: 3, corners: 6, vtk: 13 },
  { name: "hexahedron", dimension: 3, corners: 8, vtk: 12 },
] as const;

/** The position in `KINDS` of each name. */
export const KIND = Object.fromEntries(KINDS.map(({ name }, kind) => [name, kind])) as Record<
  typeof KINDS[number]["name"],
  number
>;

export interface MeshFile {
  /** The unit that the format prescribes, if it does. */
  unit?: LengthUnit;
  /** Three coordinates for each node, in the file's unit. */
  points: Float64Array;
  /** For each element, its position in `KINDS`. */
  kinds: Uint8Array;
  /** The elements' nodes, end to end, counted from 0 and known to exist. */
  corners: Int32Array;
  tags: Int32Array;
  /** Three components for each element. */
  fibres?: Float32Array;
  sheets?: Float32Array;
}
