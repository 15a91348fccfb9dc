/** A sphere's surface: an icosahedron with each face cut into n² triangles, blown up. */
import type { Comm } from "../../native/comm.ts";
import { evenOffsets } from "../../native/route.ts";
import type { Mesh, MeshSlice } from "../mesh.ts";

/** The poles on the z axis, and between them two rings of five. */
const VERTICES = [
  ...Array.from({ length: 10 }, (_, k) => [
    2 * Math.cos(k * Math.PI / 5),
    2 * Math.sin(k * Math.PI / 5),
    k % 2 ? -1 : 1,
  ]),
  [0, 0, Math.sqrt(5)],
  [0, 0, -Math.sqrt(5)],
];

/** Anticlockwise, seen from outside. */
const FACES = [0, 2, 4, 6, 8].flatMap((k) => {
  const [a, b, c, d] = [0, 1, 2, 3].map((step) => (k + step) % 10);
  return [[10, a, c], [a, b, c], [b, d, c], [11, d, b]];
});

const EDGES = FACES.flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]]).filter(([a, b]) => a < b);

/** The number of parts of the icosahedron's edges that gives triangles of about this side. */
export function geodesicParts(radius: number, spacing: number): number {
  return Math.max(1, Math.round(radius / spacing * Math.sqrt(4 * Math.PI / (5 * Math.sqrt(3)))));
}

export function geodesicSize(n: number): Mesh["total"] {
  return { nodes: 10 * n * n + 2, elements: 20 * n * n };
}

/** The number of the node on a face with these weights of its vertices, which sum to n. */
function numberOf(face: number, weights: number[], n: number): number {
  const used = [0, 1, 2].filter((k) => weights[k] > 0)
    .sort((p, q) => FACES[face][p] - FACES[face][q]);
  const [low, high] = used.map((k) => FACES[face][k]);
  if (used.length === 1) return low;
  if (used.length === 2) {
    const edge = EDGES.findIndex(([a, b]) => a === low && b === high);
    return VERTICES.length + edge * (n - 1) + weights[used[1]] - 1;
  }
  const row = n - weights[0], first = VERTICES.length + EDGES.length * (n - 1);
  return first + face * (n - 1) * (n - 2) / 2 + (row - 1) * (row - 2) / 2 + weights[2] - 1;
}

/** Each rank makes a run of the faces, and rank 0 the nodes on their borders too. */
export function geodesic(comm: Comm, radius: number, n: number): MeshSlice {
  const points: number[] = [], corners: number[] = [];
  const addNode = (vertices: number[], weights: number[]): void => {
    const point = [0, 1, 2].map((axis) =>
      vertices.reduce((sum, vertex, k) => sum + weights[k] * VERTICES[vertex][axis], 0)
    );
    points.push(...point.map((x) => x * radius / Math.hypot(...point)));
  };
  if (comm.rank === 0) {
    VERTICES.forEach((_, vertex) => addNode([vertex], [1]));
    for (const edge of EDGES) for (let k = 1; k < n; k++) addNode(edge, [n - k, k]);
  }
  const offsets = evenOffsets(FACES.length, comm.size);
  for (let face = offsets[comm.rank]; face < offsets[comm.rank + 1]; face++) {
    let above: number[] = [];
    for (let row = 0; row <= n; row++) {
      const here = Array.from({ length: row + 1 }, (_, k) => {
        const weights = [n - row, row - k, k];
        if (!weights.includes(0)) addNode(FACES[face], weights);
        return numberOf(face, weights, n);
      });
      for (let k = 0; k < row; k++) {
        corners.push(above[k], here[k], here[k + 1]);
        if (k > 0) corners.push(above[k - 1], here[k], above[k]);
      }
      above = here;
    }
  }
  return {
    dimension: 2,
    points: Float64Array.from(points),
    corners: Int32Array.from(corners),
    tags: new Int32Array(corners.length / 3),
  };
}
