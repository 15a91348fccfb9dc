/** One network from several, joined where they touch. */
import { Buckets } from "./buckets.ts";
import { degreesOf, edgeLength, type Network, pointOf } from "./network.ts";
import { distance } from "../vectors.ts";

/** In mm. Nodes this close are in one place, even if they were stored in single precision. */
const SAME = 1e-4;

function concatenate(parts: Network[]): Network {
  const firsts = [0];
  for (const { points } of parts) firsts.push(firsts.at(-1)! + points.length / 3);
  const radii = ({ radii, edges }: Network): number[] =>
    radii ? [...radii] : new Array(edges.length / 2).fill(NaN);
  return {
    points: Float64Array.from(parts.flatMap(({ points }) => [...points])),
    edges: Int32Array.from(parts.flatMap(({ edges }, k) => [...edges].map((n) => n + firsts[k]))),
    radii: parts.some((part) => part.radii) ? Float64Array.from(parts.flatMap(radii)) : undefined,
    roots: parts.flatMap(({ roots = [] }, k) => roots.map((node) => node + firsts[k])),
  };
}

/** For each of `count` nodes, the first of those that a chain of `pairs` links it to. */
export function firstsOf(count: number, pairs: ArrayLike<number>): Int32Array {
  const firsts = new Int32Array(count).map((_, node) => node);
  const firstOf = (node: number): number => {
    while (firsts[node] !== node) node = firsts[node] = firsts[firsts[node]];
    return node;
  };
  for (let k = 0; k < pairs.length; k += 2) {
    const a = firstOf(pairs[k]), b = firstOf(pairs[k + 1]);
    firsts[Math.max(a, b)] = Math.min(a, b);
  }
  return firsts.map((_, node) => firstOf(node));
}

/** For each node, the first of those that it is one with. */
function survivorsOf(network: Network): Int32Array {
  const degrees = degreesOf(network), { edges } = network, pieces = firstsOf(degrees.length, edges);
  const ends = new Buckets(SAME), pairs: number[] = [];
  degrees.forEach((degree, node) => degree === 1 && ends.add(node, pointOf(network, node)));
  degrees.forEach((degree, node) => {
    const point = pointOf(network, node);
    for (const end of degree ? ends.near(point) : []) {
      const touches = distance(point, pointOf(network, end)) <= SAME;
      if (touches && pieces[end] !== pieces[node]) pairs.push(node, end);
    }
  });
  for (let edge = 0; 2 * edge < edges.length; edge++) {
    if (edgeLength(network, edge) <= SAME) pairs.push(edges[2 * edge], edges[2 * edge + 1]);
  }
  return firstsOf(degrees.length, pairs);
}

/**
 * An end that lies on a node of another piece is joined to it, since polylines often repeat the
 * point where they meet; fibres that only cross stay apart. Edges of no length, and repeated ones,
 * are dropped. Every node keeps its number.
 */
export function join(parts: Network[]): Network {
  const whole = concatenate(parts), survivors = survivorsOf(whole), seen = new Set<number>();
  const endsOf = (edge: number): number[] =>
    [0, 1].map((k) => survivors[whole.edges[2 * edge + k]]);
  const kept = Array.from({ length: whole.edges.length / 2 }, (_, edge) => edge).filter((edge) => {
    const [a, b] = endsOf(edge), pair = Math.min(a, b) * survivors.length + Math.max(a, b);
    return a !== b && !seen.has(pair) && seen.add(pair);
  });
  return {
    points: whole.points,
    edges: Int32Array.from(kept.flatMap(endsOf)),
    radii: whole.radii && Float64Array.from(kept, (edge) => whole.radii![edge]),
    roots: [...new Set(whole.roots!.map((node) => survivors[node]))],
  };
}
