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

/** The highest dimension among `kinds`, or 0 if there are none. */
export function dimensionOf(kinds: Uint8Array): number {
  return KINDS.reduce(
    (most, { dimension }, kind) => dimension > most && kinds.includes(kind) ? dimension : most,
    0,
  );
}

/** A named table with a row for each node, or for each element. */
export interface DataArray {
  name: string;
  on: "points" | "cells";
  /** The numbers in a row. */
  width: number;
  /** The format marks it as tags, whatever its name. */
  isTags?: boolean;
  /** Reads it, which may find a fault in the file. The caller must not change what it gets. */
  values(): Float64Array;
}

/** An array that has been read already. */
export function heldArray(
  name: string,
  on: DataArray["on"],
  width: number,
  values: ArrayLike<number>,
): DataArray {
  const held = () => values instanceof Float64Array ? values : new Float64Array(values);
  return { name, on, width, values: held };
}

interface NodesAndElements {
  /** The unit that the format prescribes or the file states, if there is one. */
  unit?: LengthUnit;
  /** Three coordinates for each node, in the file's unit. */
  points: Float64Array;
  /** For each element, its position in `KINDS`. */
  kinds: Uint8Array;
  /** The elements' nodes, end to end, counted from 0 and known to exist. */
  corners: Int32Array;
}

/** What the reader of a format gives. */
export interface FileContents extends NodesAndElements {
  /** A format's own tags and fibres are among them. */
  arrays: DataArray[];
  /** What the user should be warned of. */
  notes?: string[];
}

/** A file's mesh, with the arrays that were chosen as tags, fibres and sheets. */
export interface MeshFile extends NodesAndElements {
  tags: Int32Array;
  /** Three components for each element, of any length. */
  fibres?: Float32Array;
  sheets?: Float32Array;
}
