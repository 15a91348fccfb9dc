/** From the `purkinje` key to fibres in a body of voxels. */
import type { Kernel } from "../../cells/stepper.ts";
import { InputError } from "../../input/error.ts";
import { distribute } from "../../mesh/distribute.ts";
import { edgeLength, type Network, subdivide } from "../../mesh/network/network.ts";
import { openNetwork } from "../../mesh/network/open.ts";
import type { Context } from "../../scenario/context.ts";
import { placementOf, transform } from "../../spaces/composite/body/affine.ts";
import type { BodySettings } from "../../spaces/composite/body/settings.ts";
import { Entries } from "../../spaces/composite/links.ts";
import { addConductance, ReducedNetwork, type Wiring } from "../../spaces/composite/network.ts";
import { p1 } from "../../spaces/p1/space.ts";
import { patchOf } from "../patch.ts";
import { nodesWithin } from "../purkinje/stimuli.ts";
import { loadTissues } from "../tissue.ts";
import { Cells, type CellsContext } from "./cells.ts";
import { findJunctions, type Junction } from "./junctions.ts";
import type { Myocardium } from "./myocardium.ts";
import { type Circuit, Purkinje } from "./purkinje.ts";
import type { PurkinjeSettings } from "./settings.ts";
import { predictedShare, type Steps } from "./steps.ts";

/** The network in the body's coordinates, cut to its spacing. Collective. */
function placedNetwork(given: PurkinjeSettings, body: BodySettings, context: Context) {
  const { parts = [], ...main } = body, part = given.part === undefined ? {} : parts[given.part];
  if (!part) {
    throw new InputError(`is ${given.part}, but mesh.parts has ${parts.length} entries, from 0.`, {
      key: ["purkinje", "part"],
    });
  }
  const usual = main.file ? { ...main, spacing: undefined } : main;
  const hasMain = main.file ?? main.box ?? main.sphere ?? main.ventricle ?? main.biventricle ??
    main.ellipsoid;
  const ground = given.part === undefined ? hasMain ? usual : undefined : part.mesh;
  const [network, resolved] = openNetwork(given.network, ["purkinje", "network"], context, ground);
  const placement = placementOf(part, []), { points } = network;
  for (let at = 0; at < points.length; at += 3) transform(placement, points, at);
  return [subdivide(network, given.spacing), resolved] as const;
}

/** Both domains' conductances, which are σ π r²/length. A junction is at least a voxel long. */
function circuitOf(
  network: Network,
  junctions: Junction[],
  settings: PurkinjeSettings,
  side: number,
  steps: Steps,
): [Circuit, Wiring] {
  const { intracellular, extracellular, surfaceToVolume, capacitance } = settings;
  const nodes = network.points.length / 3, both = intracellular + extracellular;
  const circuit: Circuit = {
    nodes,
    share: predictedShare(steps, [intracellular / both]),
    shared: [],
    inside: new Entries(),
    capacities: new Float64Array(nodes),
  };
  const wiring: Wiring = { nodes, edges: new Entries(), junctions: new Entries() };
  for (let edge = 0; edge < network.edges.length / 2; edge++) {
    const [a, b] = network.edges.subarray(2 * edge), long = edgeLength(network, edge);
    const section = Math.PI * (network.radii?.[edge] || settings.radius) ** 2;
    addConductance(circuit.inside, a, b, intracellular * section / long);
    wiring.edges.add(a, b, both * section / long);
    for (const end of [a, b]) {
      circuit.capacities[end] += surfaceToVolume * capacitance * section * long / 2;
    }
  }
  const places = new Map<number, number>();
  for (const junction of junctions) {
    const { terminal, distance, fine } = junction;
    const shape = Math.PI * settings.junctions.fibreRadius ** 2 / Math.max(distance, side);
    if (!places.has(fine)) places.set(fine, nodes + circuit.shared.push(junction) - 1);
    addConductance(circuit.inside, terminal, places.get(fine)!, intracellular * shape);
    wiring.junctions.add(terminal, fine, both * shape);
  }
  return [circuit, wiring];
}

/** Collective. */
function pace(
  cells: Cells,
  network: Network,
  pacing: NonNullable<PurkinjeSettings["pacing"]>,
): void {
  const key = ["purkinje", "pacing"], { length, ...train } = pacing;
  if (!network.roots?.length) {
    throw new InputError("needs a root. Give the network one, as in root: 0, or use stimuli.", {
      key,
    });
  }
  cells.stimulate({ ...train, nodes: [...nodesWithin(network, network.roots, length)] }, key);
}

const NOTHING: Network = { points: new Float64Array(0), edges: new Int32Array(0) };

/** The fibres' cells, and how to finish them once the steps have been chosen. Collective. */
export function prepareFibres(
  given: PurkinjeSettings,
  body: BodySettings,
  kernel: Kernel,
  { resources, ...context }: CellsContext & { resources: DisposableStack },
) {
  const { comm } = context, [network, resolved] = placedNetwork(given, body, context);
  const held = comm.rank === 0 ? network : NOTHING, { points, edges } = held;
  const mesh = distribute(comm, {
    dimension: 1,
    points: points.slice(),
    corners: edges.slice(),
    tags: new Int32Array(edges.length / 2),
  });
  const space = resources.use(p1.open(mesh, { mass: "lumped" }, context));
  const { cell, parameters, factors, prepace, surfaceToVolume, capacitance } = given;
  const own = { cell, parameters, factors, prepace, surfaceToVolume, capacitance };
  const [tissue] = loadTissues(own, context, ["purkinje"]);
  const patch = patchOf({ ...tissue, tags: [0] }, space, {}, kernel, context);
  const finish = (myocardium: Myocardium, steps: Steps, eliminate: boolean) => {
    const { heart } = myocardium;
    const junctions = findJunctions(heart, network, given.junctions, context.warn);
    const [circuit, wiring] = circuitOf(held, junctions, given, heart.canvas.side, steps);
    const cells = new Cells(space, [patch], steps.cellStep, context);
    const stimuli = given.stimuli.map((stimulus, k) =>
      cells.stimulate(stimulus, ["purkinje", "stimuli", k])
    );
    if (given.pacing) pace(cells, network, given.pacing);
    const reduced = new ReducedNetwork(heart.canvas.grid.crew, wiring, eliminate);
    const { cell, prepace } = tissue.settings;
    return {
      purkinje: new Purkinje(mesh, cells, circuit, reduced, myocardium, steps.step),
      settings: { ...given, network: resolved, cell, prepace, stimuli },
    };
  };
  return { stepper: patch.stepper, finish };
}
