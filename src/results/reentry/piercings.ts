/**
 * Phase singularities of two linear fields a and b: the places where both are zero. With the
 * voltage now and a moment ago, less one level, those are where a front meets its own tail
 * (Fenton and Karma 1998, Chaos 8:20).
 */
import { VOXEL_PIECES } from "../../mesh/box.ts";
import { type Mesh, ownElements, widthOf } from "../../mesh/mesh.ts";

/** The element's id, the ids of the face's corners in ascending order, the point, and the sense. */
export const PIERCING_WIDTH = 8;

const FACES = [[], [], [[0, 1, 2]], [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]];

/** The triangles in which a tip is sought. A voxel's are those of its simplices, each once. */
function facesOf({ dimension, lattice }: Mesh): number[][] {
  if (!lattice) return FACES[dimension];
  const all = VOXEL_PIECES[dimension].flatMap((piece) =>
    FACES[dimension].map((face) => face.map((corner) => piece[corner]))
  );
  return [...new Map(all.map((face) => [face.toSorted().join(), face])).values()];
}

/** +1 if the phase atan2(a, b) rises anticlockwise, seen from +z or else from the normal's side. */
function senseOf(points: Float64Array, [i, j, k]: number[], winding: number, flat: boolean) {
  const edge = (to: number, axis: number): number => points[3 * to + axis] - points[3 * i + axis];
  const upward = edge(j, 0) * edge(k, 1) - edge(j, 1) * edge(k, 0);
  return Math.sign(winding) * (flat ? Math.sign(upward) : 1);
}

export class Piercings {
  readonly #elements: Int32Array;
  readonly #flat: boolean;

  /** Collective. */
  constructor(private readonly mesh: Mesh) {
    const { comm, points } = mesh, heights = points.filter((_, k) => k % 3 === 2);
    const [least, most] = [Math.min, Math.max].map((pick, k) =>
      heights.reduce((a, b) => pick(a, b), k ? -Infinity : Infinity)
    );
    this.#flat = comm.min(least) === comm.max(most);
    this.#elements = ownElements(mesh);
  }

  /** A row for each pierced face of this rank's elements. Both fields have their ghosts. */
  find(a: Float64Array, b: Float64Array): Float64Array {
    const { corners, dimension, elementIds, ids, points } = this.mesh, width = widthOf(this.mesh);
    const rows: number[] = [], faces = facesOf(this.mesh);
    for (const element of this.#elements) {
      let signs = 0;
      for (let k = element * width; k < (element + 1) * width; k++) {
        signs |= (a[corners[k]] > 0 ? 1 : 2) | (b[corners[k]] > 0 ? 4 : 8);
      }
      if (signs !== 15) continue;
      for (const face of faces) {
        const nodes = face.map((corner) => corners[element * width + corner]);
        const weights = [1, 2, 3].map((k) => {
          const p = nodes[k % 3], q = nodes[(k + 1) % 3];
          return b[p] * a[q] - a[p] * b[q];
        });
        const winding = weights[0] + weights[1] + weights[2];
        // NaN, where there is no membrane, fails this too.
        if (!weights.every((weight) => weight * winding > 0)) continue;
        const at = [0, 1, 2].map((axis) =>
          nodes.reduce((sum, node, k) => sum + weights[k] / winding * points[3 * node + axis], 0)
        );
        const sense = dimension === 2 ? senseOf(points, nodes, winding, this.#flat) : 0;
        const key = nodes.map((node) => ids[node]).sort((p, q) => p - q);
        rows.push(elementIds[element], ...key, ...at, sense);
      }
    }
    return Float64Array.from(rows);
  }
}
