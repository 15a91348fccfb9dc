import type { Pattern } from "../../native/matrix.ts";
import type { Vector } from "../../scenario/quantities.ts";

/** A network of fibres, such as the Purkinje system. It is small, so every rank holds all of it. */
export interface Network {
  /** Three coordinates for each node, in mm. A node may be on no edge. */
  points: Float64Array;
  /** Two nodes for each edge. They may form loops, and several pieces. */
  edges: Int32Array;
  /** For each edge, in mm, where its source gives them: NaN where only other sources do. */
  radii?: Float64Array;
  /** The nodes at which waves are meant to enter. They are no terminals. */
  roots?: number[];
}

export function pointOf({ points }: Pick<Network, "points">, node: number): Vector {
  return [points[3 * node], points[3 * node + 1], points[3 * node + 2]];
}

export function edgeLength({ points, edges }: Network, edge: number): number {
  const a = 3 * edges[2 * edge], b = 3 * edges[2 * edge + 1];
  return Math.hypot(
    points[b] - points[a],
    points[b + 1] - points[a + 1],
    points[b + 2] - points[a + 2],
  );
}

/** For each node, how many edges meet there. */
export function degreesOf({ points, edges }: Network): Int32Array {
  const degrees = new Int32Array(points.length / 3);
  for (const node of edges) degrees[node]++;
  return degrees;
}

/** For each node, its places in `edges`, ascending. The place `k ^ 1` has that edge's far end. */
export function endsAround(network: Network): Pattern {
  const degrees = degreesOf(network), starts = new Int32Array(degrees.length + 1);
  degrees.forEach((degree, node) => starts[node + 1] = starts[node] + degree);
  const columns = new Int32Array(network.edges.length), next = starts.slice();
  network.edges.forEach((node, end) => columns[next[node]++] = end);
  return { starts, columns };
}

/** The ends of fibres that are not roots, ascending. */
export function terminalsOf(network: Network): Int32Array {
  const degrees = degreesOf(network), roots = new Set(network.roots);
  return Int32Array.from(degrees.keys()).filter((node) => degrees[node] === 1 && !roots.has(node));
}

/** For each edge, into how many equal ones `subdivide` cuts it. */
export function cutsOf(network: Network, spacing: number): Float64Array {
  return new Float64Array(network.edges.length / 2)
    .map((_, edge) => Math.max(1, Math.ceil(edgeLength(network, edge) / spacing - 1e-6)));
}

/** The same fibres in edges of at most `spacing`. Nodes keep their numbers, and new ones follow. */
export function subdivide(network: Network, spacing: number): Network {
  const cuts = cutsOf(network, spacing), count = cuts.reduce((sum, parts) => sum + parts, 0);
  const points = new Float64Array(network.points.length + 3 * (count - cuts.length));
  const edges = new Int32Array(2 * count), radii = network.radii && new Float64Array(count);
  points.set(network.points);
  let node = network.points.length / 3, next = 0;
  cuts.forEach((parts, edge) => {
    const first = network.edges[2 * edge], last = network.edges[2 * edge + 1];
    radii?.fill(network.radii![edge], next / 2, next / 2 + parts);
    edges[next++] = first;
    for (let part = 1; part < parts; part++, node++) {
      for (let axis = 0; axis < 3; axis++) {
        const from = points[3 * first + axis];
        points[3 * node + axis] = from + (points[3 * last + axis] - from) * part / parts;
      }
      edges[next++] = node;
      edges[next++] = node;
    }
    edges[next++] = last;
  });
  return { ...network, points, edges, radii };
}
