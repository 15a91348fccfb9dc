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

/** The direction of a node, if each halving of the edges is blown up before the next. */
function afterHalvings(vertices: number[], given: number[], n: number): number[] {
  let corners = [0, 1, 2].map((k) => VERTICES[vertices[k] ?? vertices[0]]);
  let weights = [0, 1, 2].map((k) => given[k] ?? 0);
  const between = (i: number, j: number): number[] => {
    const sum = corners[i % 3].map((x, axis) => x + corners[j % 3][axis]);
    const length = Math.hypot(...sum);
    return sum.map((x) => x / length);
  };
  for (let half = n / 2; half >= 1; half /= 2) {
    const near = weights.findIndex((weight) => weight >= half);
    corners = corners.map((_, k) => near < 0 ? between(k + 1, k + 2) : between(k, near));
    weights = weights.map((own, k) => near < 0 ? half - own : k === near ? own - half : own);
  }
  return corners[weights.findIndex((weight) => weight > 0)];
}

/**
 * Each rank makes a run of the faces, and rank 0 the nodes on their borders too. If it is `halved`,
 * n is a power of two.
 */
export function geodesic(comm: Comm, radius: number, n: number, halved = false): MeshSlice {
  const points: number[] = [], corners: number[] = [];
  const addNode = (vertices: number[], weights: number[]): void => {
    const point = halved
      ? afterHalvings(vertices, weights, n)
      : [0, 1, 2].map((axis) =>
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
