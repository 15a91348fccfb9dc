/** The matrices of linear elements, row by owned row. */
import { InputError } from "../input/error.ts";
import { nodeGraph } from "./graph.ts";
import type { Mesh } from "./mesh.ts";
import { dot, Simplex } from "./simplex.ts";
import type { Pattern } from "../native/matrix.ts";
import { formatPoint } from "../scenario/shapes.ts";

export interface Matrices {
  /** Each row begins with its diagonal. */
  pattern: Pattern;
  /** ∫ ∇φᵢ · σ ∇φⱼ */
  stiffness: Float64Array;
  /** ∫ c φᵢ φⱼ, or empty if it was not asked for. */
  consistent: Float64Array;
  /** ∫ c φᵢ */
  lumped: Float64Array;
}

/** The coefficients in the elements that have one of `tags`. */
export interface Medium {
  tags: number[];
  capacity: number;
  /** Along each of the frame's three axes. */
  conductivity: number[];
}

/** Gives three unit vectors at right angles for an element, which `simplex` has loaded. */
export interface Frames {
  load(element: number, simplex: Simplex): Float64Array;
}

function flatElement({ corners, dimension, elementIds, points }: Mesh, element: number): Error {
  const first = 3 * corners[element * (dimension + 1)];
  const where = `element ${elementIds[element]} at ${formatPoint(points.slice(first, first + 3))}`;
  const measure = ["length", "area", "volume"][dimension - 1];
  return new InputError(`has an element with no ${measure}: ${where}.`, { key: ["mesh"] });
}

export function addMedium(mesh: Mesh, medium: Medium, frame: Frames, matrices: Matrices): void {
  const { pattern: { starts, columns }, stiffness, consistent, lumped } = matrices;
  const { corners, owned, tags } = mesh, width = mesh.dimension + 1;
  const simplex = new Simplex(mesh);
  const within = new Set(medium.tags), roots = medium.conductivity.map(Math.sqrt);
  // σ^½ ∇φ for each corner, in the frame's axes.
  const fluxes = new Float64Array(12), withMass = consistent.length > 0;
  for (let element = 0, inside = false; element < tags.length; element++) {
    if (element === 0 || tags[element] !== tags[element - 1]) inside = within.has(tags[element]);
    if (!inside) continue;
    if (simplex.load(element).flat) throw flatElement(mesh, element);
    const axes = frame.load(element, simplex), { gradients, measure } = simplex;
    for (let at = 0; at < 3 * width; at += 3) {
      for (let k = 0; k < 3; k++) fluxes[at + k] = roots[k] * dot(gradients, at, axes, 3 * k);
    }
    const share = medium.capacity * measure / width, coupling = share / (width + 1);
    for (let a = 0; a < width; a++) {
      const row = corners[element * width + a];
      if (row >= owned) continue;
      lumped[row] += share;
      const x = measure * fluxes[3 * a],
        y = measure * fluxes[3 * a + 1],
        z = measure * fluxes[3 * a + 2];
      for (let b = 0; b < width; b++) {
        const column = corners[element * width + b];
        let entry = starts[row];
        while (columns[entry] !== column) entry++;
        stiffness[entry] += x * fluxes[3 * b] + y * fluxes[3 * b + 1] + z * fluxes[3 * b + 2];
        if (withMass) consistent[entry] += a === b ? 2 * coupling : coupling;
      }
    }
  }
}

export function zeroMatrices(mesh: Mesh, withConsistentMass: boolean): Matrices {
  const pattern = nodeGraph(mesh), entries = pattern.columns.length;
  return {
    pattern,
    stiffness: new Float64Array(entries),
    consistent: new Float64Array(withConsistentMass ? entries : 0),
    lumped: new Float64Array(mesh.owned),
  };
}
