/**
 * A slab's matrices. On an element of duration k each is a 2 × 2 matrix in time, times the mass Mₓ
 * or a stiffness Kₓ in space. Rows are test functions, and the earlier node comes first:
 *
 *     M = k/6 [2 1; 1 2] ⊗ Mₓ      Σ = ½ [1 1; −1 −1] ⊗ Mₓ, and [0 0; 0 1] ⊗ Mₓ on the slab's top
 *     A = k/6 [2 1; 1 2] ⊗ Kₓ      S = ε diam/k [1 −1; −1 1] ⊗ Mₓ
 *
 * A step of implicit Euler has the same form without an axis for time: M = k Mₓ, Σ = Mₓ, A = k Kₓ.
 */
import type { Layout } from "../../native/matrix.ts";
import type { Rows } from "../forest/rows.ts";
import type { BlockSpace } from "../forest/space.ts";
import { coefficientAt, emptyStencil, Stencils, type Table } from "../forest/stencils.ts";
import type { Prism, Section } from "./prisms.ts";

/** An element's matrix in time, by rows; what the slab's top adds; and the number for Euler. */
interface InTime {
  element: number[];
  top?: number;
  euler: number;
}

/** A sum of products, for elements of duration k. */
export type Form = (section: Section, k: number) => [InTime, Table][];

const overStep = (k: number): InTime => ({ element: [k / 3, k / 6, k / 6, k / 3], euler: k });
const CHANGE: InTime = { element: [0.5, 0.5, -0.5, -0.5], top: 1, euler: 1 };

export const MASS: Form = ({ mass }, k) => [[overStep(k), mass]];
export const TIME: Form = ({ mass }) => [[CHANGE, mass]];
export const INSIDE: Form = ({ inside }, k) => [[overStep(k), inside]];
export const OUTSIDE: Form = ({ outside }, k) => [[overStep(k), outside!]];

/** Aᵢ + Aₑ, lumped in time. It is within a factor of 3 of that, and its layers are apart. */
export const LAYERED: Form = ({ inside, outside }, k) =>
  [inside, outside!].map((table) => [{ element: [k / 2, 0, 0, k / 2], euler: k }, table]);

/** S. In the diameter, a length of `unit` counts as much as a unit of time. */
export function stabilisation(strength: number, unit: number): Form {
  return ({ diameter, mass }, k) => {
    const size = strength * Math.hypot(diameter / unit, k) / k;
    return size ? [[{ element: [size, -size, -size, size], euler: 0 }, mass]] : [];
  };
}

export function sumOf(...forms: Form[]): Form {
  return (section, k) => forms.flatMap((form) => form(section, k));
}

/** Adds a product to the stencil of a block of `dimension` + 1 axes. */
function extrude(dimension: number, prism: Prism, [inTime, table]: [InTime, Table], out: Table) {
  const { from, nodes, span, steps } = prism, { element, top = 0 } = inTime, row = 3 ** dimension;
  for (let layer = 0; layer <= steps; layer++) {
    const [early, late] = [+(layer > 0), +(layer < steps)];
    const own = early * element[3] + late * element[0] + (late || from + span < 1 ? 0 : top);
    [early * element[2], own, late * element[1]].forEach((weight, side) => {
      for (let node = 0; node < nodes; node++) {
        const here = coefficientAt(dimension, node, 0), run = coefficientAt(dimension, 0, 1);
        const there = coefficientAt(dimension + 1, layer * nodes + node, side * row);
        for (let k = 0; k < row * run; k += run) {
          out.values[there + k] += weight * table.values[here + k];
        }
      }
    });
  }
}

/** Qᵀ(·)Q of a form, on a slab of that duration over `dimension` axes of space. Collective. */
export function assemble(
  space: BlockSpace,
  prisms: Prism[],
  dimension: number,
  duration: number,
  form: Form,
): [Layout, Rows] {
  const flat = space.forest.dimension === dimension, made = new Map<Section, Table[]>();
  const tables = prisms.map((prism) => {
    const { footprint: { cells }, from, section, span, steps } = prism;
    if (!made.has(section)) made.set(section, []);
    const kinds = made.get(section)!, atTop = +(from + span === 1);
    if (kinds[atTop]) return kinds[atTop];
    const out = kinds[atTop] = emptyStencil(space.forest.dimension, cells);
    for (const term of form(section, duration * span / steps)) {
      if (flat) term[1].values.forEach((value, k) => out.values[k] += term[0].euler * value);
      else extrude(dimension, prism, term, out);
    }
    return out;
  });
  return new Stencils(space, tables).assemble();
}
