/** A network as results and stimuli see it: a mesh of segments, on which points can be sampled. */
import { brief, InputError } from "../../input/error.ts";
import { type Mesh, positionsWhere } from "../../mesh/mesh.ts";
import { type Network, pointOf } from "../../mesh/network/network.ts";
import { distance, inner, minus, plus } from "../../mesh/vectors.ts";
import type { Team } from "../../native/comm.ts";
import { lastAtMost, pickRows } from "../../native/route.ts";
import { padded, type Vector } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Domain, Sample } from "../../spaces/space.ts";
import type { Layout } from "./layout.ts";

/** In mm. No point lies exactly on a fibre, so a probe reads the nearest within this. */
const REACH = 1;

/** The owned nodes are this rank's sites. */
function meshOf({ network, nodes, siteOf, shares, first, last, comm }: Layout): Mesh {
  const { edges, points } = network, owned = last - first, ghosts = new Map<number, number>();
  const isOwn = (node: number): boolean => siteOf[node] >= first && siteOf[node] < last;
  const elementIds = positionsWhere(
    edges.length / 2,
    (edge) => isOwn(edges[2 * edge]) || isOwn(edges[2 * edge + 1]),
  );
  const corners = pickRows(edges, elementIds, 2).map((node) => {
    if (isOwn(node)) return siteOf[node] - first;
    if (!ghosts.has(node)) ghosts.set(node, owned + ghosts.size);
    return ghosts.get(node)!;
  });
  const sites = Int32Array.from(ghosts.keys(), (node) => siteOf[node]);
  const ranks = sites.map((site) => lastAtMost(shares, site));
  const ids = Int32Array.from([...nodes.subarray(first, last), ...ghosts.keys()]);
  return {
    comm,
    dimension: 1,
    total: { nodes: points.length / 3, elements: edges.length / 2 },
    owned,
    ids,
    points: pickRows(points, ids, 3),
    corners,
    elementIds,
    tags: new Int32Array(elementIds.length),
    ghosts: { ranks, indices: sites.map((site, k) => site - shares[ranks[k]]) },
  };
}

/** The network's nearest point to `target`: its edge, and the share of the way along that. */
function nearestOn(network: Network, target: Vector) {
  const { edges } = network;
  let best = { edge: 0, along: 0, point: target, gap: Infinity };
  for (let edge = 0; 2 * edge < edges.length; edge++) {
    const start = pointOf(network, edges[2 * edge]);
    const span = minus(pointOf(network, edges[2 * edge + 1]), start);
    const along = Math.min(1, Math.max(0, inner(minus(target, start), span) / inner(span, span)));
    const point = plus(start, along, span), gap = distance(point, target);
    if (gap < best.gap) best = { edge, along, point, gap };
  }
  return best;
}

export class NetworkDomain implements Domain {
  readonly mesh: Mesh;

  constructor(private readonly layout: Layout, readonly team: Team) {
    this.mesh = meshOf(layout);
  }

  sample(positions: Vector[]): (Sample | undefined)[] {
    const { network, siteOf, first, last } = this.layout;
    return positions.map((position) => {
      const { edge, along, gap } = nearestOn(network, position);
      if (gap > REACH) return undefined;
      const siteAt = (end: number): number => siteOf[network.edges[2 * edge + end]];
      const own = [0, 1].filter((end) => siteAt(end) >= first && siteAt(end) < last);
      return {
        points: Int32Array.from(own, (end) => siteAt(end) - first),
        weights: Float64Array.from(own, (end) => end ? along : 1 - along),
      };
    });
  }

  /** Tells where a probe at `key` should be, since nobody knows where a grown fibre runs. */
  refuseStray(probes: Record<string, number[]>, key: string[]): void {
    for (const [name, position] of Object.entries(probes)) {
      const { point, gap } = nearestOn(this.layout.network, padded(position));
      if (gap <= REACH) continue;
      const problem = `is ${brief(gap)} mm from the network, and may be ${REACH} mm at most.`;
      throw new InputError(`${problem} The nearest fibre is at ${formatPoint(point)}.`, {
        key: [...key, name],
      });
    }
  }
}
