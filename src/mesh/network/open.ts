/** The `network` key of a scenario. */
import { InputError } from "../../input/error.ts";
import { Comm } from "../../native/comm.ts";
import type { Context } from "../../scenario/context.ts";
import type { MeshSettings } from "../open.ts";
import { join } from "./join.ts";
import type { Network } from "./network.ts";
import { listedNetwork, readNetwork } from "./read.ts";
import type { NetworkSettings, SourceSettings } from "./settings.ts";
import { type Ground, openTree } from "./tree.ts";

export { networkSchema, type NetworkSettings } from "./settings.ts";

type Key = PropertyKey[];

function openSource(source: SourceSettings, key: Key, ground: Ground): [Network, SourceSettings] {
  if (source.file) return readNetwork(source, key, ground);
  if (!source.tree) return [listedNetwork(source, key), source];
  const [network, tree] = openTree(source.tree, [...key, "tree"], ground);
  return [network, { ...source, tree }];
}

/** With the `root` and the `radius` that any source may have. */
function completed(network: Network, { root, radius }: SourceSettings, key: Key): Network {
  if (root !== undefined && !network.edges.includes(root)) {
    throw new InputError(`is node ${root}, which is on no edge.`, { key: [...key, "root"] });
  }
  return {
    ...network,
    ...root !== undefined && { roots: [root] },
    ...radius && { radii: new Float64Array(network.edges.length / 2).fill(radius) },
  };
}

/**
 * The whole network that stands at `key`, and its settings with nothing left to choose. A tree
 * without a mesh of its own grows on `mesh`, the scenario's. Collective.
 */
export function openNetwork(
  settings: NetworkSettings,
  key: Key,
  context: Context,
  mesh?: MeshSettings,
): [Network, NetworkSettings] {
  // Growth magnifies any difference in rounding, so one rank does all of it, the meshing included.
  const { points, edges, radii, roots, sources, notes } = context.comm.onRoot(() => {
    const notes: string[] = [], sources: SourceSettings[] = [];
    const warn = (note: string) => notes.push(note);
    const ground = { ...context, comm: Comm.self(), warn, mesh, surfaces: new Map() };
    const { points, edges, radii, roots } = join(
      [settings].flat().map((source, index) => {
        const own = Array.isArray(settings) ? [...key, index] : key;
        const [network, resolved] = openSource(source, own, ground);
        sources.push(resolved);
        return completed(network, source, own);
      }),
    );
    const known = radii && [...radii].map((radius) => radius || 0);
    return { points: [...points], edges: [...edges], radii: known, roots, sources, notes };
  });
  for (const note of notes) context.warn(note);
  if (edges.length === 0) throw new InputError("has no edge of any length.", { key });
  const network = {
    points: Float64Array.from(points),
    edges: Int32Array.from(edges),
    radii: radii && Float64Array.from(radii, (radius) => radius || NaN),
    roots,
  };
  return [network, Array.isArray(settings) ? sources : sources[0]];
}
