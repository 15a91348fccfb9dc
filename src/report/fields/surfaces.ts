/** What is drawn of a part: where its membrane is, and where its other fields are. */
import { MESH_DATASETS } from "../../results/formats/xdmf-text.ts";
import { boundaryOf, type Simplices, within } from "./boundary.ts";
import { reduce, type Reduced } from "./reduce.ts";
import type { StoredPart } from "./stored.ts";

export interface Surface extends Reduced {
  part: StoredPart;
  /** Whether a field is shown on this one. */
  shows(field: string): boolean;
  /** What tells it from the others, if anything must. */
  label?: string;
}

const ofMembrane = (field: string): boolean => /^(voltage|phase|activation|apd90)/.test(field);

/** The nodes that have a voltage, if some do and others do not. */
function membraneOf(part: StoredPart, failed: boolean): Uint8Array | undefined {
  const dataset = part.framed.includes("voltage")
    ? "voltage/0"
    : part.finals.includes("voltage") && !failed && "final/voltage";
  const has = dataset ? part.support(dataset) : undefined;
  return has?.includes(0) && has.includes(1) ? has : undefined;
}

/** One or two, of at most `most` points together. */
export function surfacesOf(part: StoredPart, failed: boolean, most: number): Surface[] {
  const { nodes, width } = part, fields = [...part.finals, ...part.framed];
  const outside = (mesh: Simplices): Simplices => width === 4 ? boundaryOf(mesh, nodes) : mesh;
  const pointsAt = (at: Int32Array): Float64Array => part.pick(MESH_DATASETS.points, at, 3);
  const surface = (simplices: Simplices, share: number, shows = (_: string) => true): Surface => ({
    ...reduce(simplices, nodes, pointsAt, Math.floor(share * most)),
    ...{ part, shows },
  });
  const membrane = membraneOf(part, failed);
  if (!membrane) return [surface(outside(part), 1)];
  // Cells are resolved: the mesh is cut open along membranes, which are so part of its boundary.
  if (fields.includes("potential") && width > 2) {
    const membranes = within(boundaryOf(part, nodes), membrane);
    if (width === 4) return [{ ...surface(membranes, 1), label: "inside the membranes" }];
    return [surface(membranes, 0.2, ofMembrane), surface(part, 0.8, (name) => !ofMembrane(name))];
  }
  const tissue = outside(within(part, membrane));
  if (fields.every(ofMembrane)) return [surface(tissue, 1)];
  return [
    surface(tissue, 0.6, (name) => width === 4 || ofMembrane(name)),
    { ...surface(outside(part), 0.4, (name) => !ofMembrane(name)), label: "with the bath" },
  ];
}
