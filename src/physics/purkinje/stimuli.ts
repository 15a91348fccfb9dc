/** Stimuli on a network. */
import { InputError } from "../../input/error.ts";
import { firstsOf } from "../../mesh/network/join.ts";
import { edgeLength, endsAround, type Network } from "../../mesh/network/network.ts";
import type { Context } from "../../scenario/context.ts";
import type { CurrentDensity } from "../../scenario/quantities.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { p1 } from "../../spaces/p1/space.ts";
import type { Domain } from "../../spaces/space.ts";
import { placeStimulus } from "../stimuli.ts";
import type { Conduction } from "./conduction.ts";
import { capacityOf, type FibreMaterial } from "./material.ts";
import type { PurkinjeSettings } from "./settings.ts";

/** In µA/µF. */
function perCapacitance({ value, unit }: CurrentDensity, material: FibreMaterial): number {
  if (unit === "uA/uF") return value;
  return value / (unit === "uA/mm3" ? capacityOf(material) : material.capacitance);
}

/** The nodes within `length` of `sources`, along the fibres. */
export function nodesWithin(network: Network, sources: number[], length: number): Set<number> {
  const { starts, columns } = endsAround(network), queue = [...sources];
  const distances = new Map(sources.map((node) => [node, 0]));
  for (const node of queue) {
    for (const end of columns.subarray(starts[node], starts[node + 1])) {
      const next = network.edges[end ^ 1];
      const way = distances.get(node)! + edgeLength(network, end >> 1);
      if (way >= (distances.get(next) ?? length + 1e-9)) continue;
      distances.set(next, way);
      queue.push(next);
    }
  }
  return new Set(distances.keys());
}

export function paceRoots(
  { layout: { network }, ghosts, settings }: Conduction,
  pacing: NonNullable<PurkinjeSettings["pacing"]>,
  warn: Context["warn"],
): void {
  if (!network.roots?.length) {
    const problem = "needs a root. Give the network one, as in root: 0, or use stimuli.";
    throw new InputError(problem, { key: ["purkinje", "pacing"] });
  }
  const pieces = firstsOf(network.points.length / 3, network.edges);
  const paced = new Set(network.roots.map((root) => pieces[root]));
  const apart = network.edges.find((node) => !paced.has(pieces[node]));
  if (apart !== undefined) {
    warn(`purkinje.pacing misses the piece of network around node ${apart}, which has no root.`);
  }
  const nodes = nodesWithin(network, network.roots, pacing.length);
  ghosts.stimulate(pacing, nodes, perCapacitance(pacing.current, settings.material));
}

/** Adds a stimulus, and returns it with nothing left to choose. Collective. */
export function stimulate(
  { ghosts, settings }: Conduction,
  { mesh }: Domain,
  given: Stimulus,
  key: PropertyKey[],
  context: Context,
): Stimulus {
  using space = p1.open(mesh, { mass: "lumped" }, context);
  const [points, stimulus] = placeStimulus(space, given, key, context);
  const nodes = points.map((point) => mesh.ids[point]);
  ghosts.stimulate(stimulus, nodes, perCapacitance(stimulus.current, settings.material));
  return stimulus;
}
