/** The conductivity tensors in a leaf's elements. */
import { FibreFrame } from "../../mesh/fibres/frames.ts";
import { forEachIndex, mapPoint, WIDTH } from "../../mesh/forest/cube.ts";
import type { Leaf } from "../../mesh/forest/leaf.ts";
import type { Patches } from "../../mesh/forest/open.ts";
import type { Patch, Tessellation } from "../../mesh/forest/tessellation.ts";
import { cross, dot } from "../../mesh/simplex.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { Frame } from "../frame.ts";
import type { Axes, Material } from "../space.ts";

/** A material's directions, anywhere in its patches. */
export class Directions {
  readonly #frame: Frame;
  readonly #wall = new FibreFrame();
  /** One element, as a frame takes it. */
  readonly #element;
  readonly #edges = new Float64Array(9);
  readonly #ends = new Float64Array(2 * WIDTH);
  readonly #turning: boolean;

  constructor(
    private readonly dimension: number,
    private readonly material: Material,
    private readonly rule: Patches["rule"],
  ) {
    const [fibres, sheets] = [new Float32Array(3), new Float32Array(3)];
    this.#element = {
      dimension,
      fibres,
      sheets,
      tags: new Int32Array(1),
      elementIds: new Int32Array(1),
    };
    this.#frame = new Frame(this.#element, material);
    this.#turning = !!rule && !(material.fibre && material.sheet);
  }

  /** What an affine patch's directions follow from, besides its shape; undefined if they vary. */
  kindOf(patch: Patch): string | undefined {
    return this.#turning ? undefined : `${this.material.tags} ${patch.directions}`;
  }

  /** Fibre, sheet and normal at a place, valid until the next call. */
  at(patch: Patch, place: number[]): Float64Array {
    const { dimension, rule } = this, element = this.#element, edges = this.#edges;
    [element.tags[0], element.elementIds[0]] = [patch.tag, patch.element];
    for (let axis = dimension === 3 ? 2 : 0; axis < dimension; axis++) {
      this.#findEdge(patch, place, axis);
    }
    if (dimension === 2) {
      cross(edges, 6, edges, 0, 3);
      const length = Math.sqrt(dot(edges, 6, edges, 6));
      for (let k = 6; k < 9; k++) edges[k] /= length;
    }
    if (rule) {
      const { helix, sheet, upward } = rule, [inner, outer] = patch.depths;
      const depth = inner + place[2] * (outer - inner),
        outward: Vector = [edges[6], edges[7], edges[8]];
      const turn = ({ endo, epi }: typeof helix): number => endo + depth * (epi - endo);
      this.#wall.add(1, outward, upward, turn(helix), turn(sheet));
      this.#wall.store(element, 0);
    } else {
      element.fibres.set(patch.directions.slice(0, 3));
      element.sheets.set(patch.directions.slice(3));
    }
    return this.#frame.load(0, { edges });
  }

  /** For each of `conductivities`, the tensors of a leaf's elements: one if they are all the same. */
  tensors(patch: Patch, leaf: Leaf, affine: boolean, conductivities: Axes[]): Float64Array[] {
    const { dimension } = this, varies = this.#turning || (dimension < 3 && !affine);
    const cells = varies ? leaf.cells : 1, place = [...leaf.origin], size = WIDTH * WIDTH;
    const all = conductivities.map(() => new Float64Array(size * cells ** dimension));
    forEachIndex(dimension, cells, (at, element) => {
      for (let k = 0; k < dimension; k++) {
        place[k] = (leaf.origin[k] + (at[k] + 0.5) / cells) / 2 ** leaf.level;
      }
      const axes = this.at(patch, place);
      for (let n = 0; n < all.length; n++) {
        const [along, across, normal] = conductivities[n];
        for (let i = 0; i < 3; i++) {
          for (let j = 0; j < 3; j++) {
            all[n][size * element + WIDTH * i + j] = along * axes[i] * axes[j] +
              across * axes[3 + i] * axes[3 + j] + normal * axes[6 + i] * axes[6 + j];
          }
        }
      }
    });
    return all;
  }

  /** The root mean square of the patches' widths along the three directions. Collective. */
  widths({ comm, dimension, own }: Tessellation): Axes {
    const sums = new Float64Array(4), middle = new Array(dimension).fill(0.5);
    comm.agree(() => {
      for (const patch of own.filter(({ tag }) => this.material.tags.includes(tag))) {
        const axes = this.at(patch, middle);
        for (let edge = 0; edge < dimension; edge++) {
          this.#findEdge(patch, middle, edge);
          for (let k = 0; k < 3; k++) sums[k] += dot(this.#edges, 3 * edge, axes, 3 * k) ** 2;
        }
        sums[3]++;
      }
    });
    comm.reduce("sum", sums);
    return [0, 1, 2].map((k) => Math.sqrt(sums[k] / sums[3])) as Axes;
  }

  #findEdge({ points }: Patch, place: number[], axis: number): void {
    const ends = this.#ends, kept = place[axis];
    for (place[axis] = 0; place[axis] < 2; place[axis]++) {
      mapPoint(points, place, ends, WIDTH * place[axis]);
    }
    place[axis] = kept;
    for (let k = 0; k < 3; k++) this.#edges[3 * axis + k] = ends[WIDTH + k] - ends[k];
  }
}
