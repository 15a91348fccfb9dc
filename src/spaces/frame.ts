import { InputError } from "../input/error.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { dot, type Simplex } from "../mesh/simplex.ts";
import type { Material } from "./space.ts";

type Directed = Pick<Mesh, "dimension" | "fibres" | "sheets" | "tags" | "elementIds">;

const FIBRE = 0, SHEET = 3, NORMAL = 6;
/** A unit vector that a projection leaves shorter than this has no direction. */
const VANISHING = 1e-3;

/**
 * The directions of a material's three conductivities, in one element at a time.
 *
 * On a surface the fibre is laid into each triangle and the sheet is the surface itself. A cable
 * without fibres has them along itself.
 */
export class Frame {
  /** Unit vectors at right angles: fibre, sheet and normal. */
  readonly axes = new Float64Array(9);
  readonly #needsFibre: boolean;
  readonly #needsSheet: boolean;

  constructor(private readonly mesh: Directed, private readonly material: Material) {
    const [along, across, normal] = material.conductivity;
    this.#needsSheet = mesh.dimension === 3 && across !== normal;
    this.#needsFibre = mesh.dimension > 1 && (along !== across || this.#needsSheet);
  }

  /** `simplex` has the element loaded. */
  load(element: number, { edges }: Pick<Simplex, "edges">): Float64Array {
    const { axes, material, mesh: { dimension, fibres, sheets } } = this;
    if (!this.#take(FIBRE, material.fibre, fibres, element)) {
      if (this.#needsFibre) throw this.#lacking("fibre", fibres, element);
      for (let k = 0; k < 3; k++) axes[k] = dimension === 3 ? Number(k === 0) : edges[k];
      this.#normalise(FIBRE);
    }
    if (dimension === 2) {
      for (let k = NORMAL; k < 9; k++) axes[k] = edges[k];
      // A fibre that pierces the surface at a right angle leaves all of it across the fibre.
      if (1 - dot(axes, FIBRE, axes, NORMAL) ** 2 > VANISHING ** 2) {
        this.#orthogonalise(FIBRE, NORMAL);
        return this.#complete(SHEET, NORMAL, FIBRE);
      }
    }
    const hasSheet = this.#take(SHEET, material.sheet, sheets, element);
    if (!hasSheet || !this.#orthogonalise(SHEET, FIBRE)) {
      if (this.#needsSheet) throw this.#lacking("sheet", sheets, element);
      const away = Math.abs(axes[1]) < 0.8 ? 1 : 2;
      for (let k = 0; k < 3; k++) axes[SHEET + k] = Number(k === away);
      this.#orthogonalise(SHEET, FIBRE);
    }
    return this.#complete(NORMAL, FIBRE, SHEET);
  }

  #take(at: number, given: number[] | undefined, own: Float32Array | undefined, element: number) {
    for (let k = 0; k < 3; k++) this.axes[at + k] = given ? given[k] : own?.[3 * element + k] ?? 0;
    return this.#normalise(at) > 0;
  }

  #normalise(at: number): number {
    const { axes } = this, length = Math.sqrt(dot(axes, at, axes, at)), inverse = 1 / length;
    for (let k = at; k < at + 3; k++) axes[k] *= inverse;
    return length;
  }

  #orthogonalise(at: number, to: number): boolean {
    const { axes } = this, overlap = dot(axes, at, axes, to);
    for (let k = 0; k < 3; k++) axes[at + k] -= overlap * axes[to + k];
    return this.#normalise(at) > VANISHING / 2;
  }

  #complete(at: number, a: number, b: number): Float64Array {
    const { axes } = this;
    axes[at] = axes[a + 1] * axes[b + 2] - axes[a + 2] * axes[b + 1];
    axes[at + 1] = axes[a + 2] * axes[b] - axes[a] * axes[b + 2];
    axes[at + 2] = axes[a] * axes[b + 1] - axes[a + 1] * axes[b];
    return axes;
  }

  #lacking(name: "fibre" | "sheet", own: Float32Array | undefined, element: number): InputError {
    const { material, mesh: { elementIds, tags } } = this, key = [...material.key, name];
    if (material[name]) return new InputError("should not lie along the fibre.", { key });
    const reason = own
      ? `element ${elementIds[element]}, with tag ${tags[element]}, has no ${name} direction. ` +
        "If that tag is bath, give the tissue a region without it"
      : `the mesh has no ${name} directions of its own`;
    return new InputError(`is missing, and ${reason}.`, { key });
  }
}
