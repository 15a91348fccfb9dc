/** The fine nodes that the terminals of a network are tied to. */
import { brief, InputError } from "../../input/error.ts";
import { type Network, pointOf } from "../../mesh/network/network.ts";
import type { Comm } from "../../native/comm.ts";
import { Route } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Heart } from "../../spaces/composite/heart.ts";
import { addressOf } from "../../spaces/composite/links.ts";
import { wantedNodes } from "../purkinje/junctions.ts";
import type { PurkinjeSettings } from "./settings.ts";

export interface Junction {
  terminal: number;
  /** In mm. */
  distance: number;
  /** The node's number in the fine box, and its address there and in the heart. */
  number: number;
  fine: number;
  heart: number;
}

const FIELDS = ["terminal", "distance", "number", "fine", "heart"] as const;

/** The `count` nearest for each terminal, in an order that no rank count changes. */
function nearest(candidates: Junction[], count: number): Junction[] {
  return candidates
    .sort((a, b) => a.terminal - b.terminal || a.distance - b.distance || a.number - b.number)
    .filter(({ terminal }, k, all) => all[k - count]?.terminal !== terminal);
}

/** This rank's nodes of the heart within `reach` of a terminal. */
function candidatesOf(heart: Heart, terminal: number, point: Vector, reach: number): Junction[] {
  const { canvas: { grid, origin, side }, addresses, team: { comm } } = heart,
    found: Junction[] = [];
  const at = point.map((x, axis) => (x - origin[axis]) / side);
  grid.forEach(
    (index, i, j, k) => {
      if (addresses[index] < 0) return;
      const distance = side * Math.hypot(i - at[0], j - at[1], k - at[2]);
      if (distance > reach) return;
      const fine = addressOf(comm.rank, index), number = grid.number(i, j, k);
      found.push({ terminal, distance, number, fine, heart: addresses[index] });
    },
    at.map((x) => Math.ceil(x - reach / side)),
    at.map((x) => Math.floor(x + reach / side) + 1),
  );
  return found;
}

/** Throws unless each connected piece of the network has one of the `terminals`. */
function refuseLoosePieces(network: Network, terminals: number[]): void {
  const { edges } = network,
    parents = Int32Array.from({ length: network.points.length / 3 }, (_, k) => k);
  const rootOf = (node: number): number => {
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  for (let k = 0; k < edges.length; k += 2) parents[rootOf(edges[k])] = rootOf(edges[k + 1]);
  const tied = new Set(terminals.map(rootOf)),
    loose = edges.find((node) => !tied.has(rootOf(node)));
  if (loose === undefined) return;
  throw new InputError(
    `has a piece with no junction, so nothing ties it to the heart: the one with node ${loose}, ` +
      `at ${formatPoint(pointOf(network, loose))}.`,
    { key: ["purkinje", "network"] },
  );
}

/** Each rank's junctions, on rank 0. Collective. */
function gathered(comm: Comm, own: Junction[]): Junction[] {
  const packed = Float64Array.from(own.flatMap((junction) => FIELDS.map((name) => junction[name])));
  const rows = new Route(comm, new Int32Array(own.length)).send(packed, FIELDS.length);
  return Array.from({ length: rows.length / FIELDS.length }, (_, row) => {
    const [terminal, distance, number, fine, heart] = rows.subarray(row * FIELDS.length);
    return { terminal, distance, number, fine, heart };
  });
}

/** All junctions on rank 0, and none on the others. Collective. */
export function findJunctions(
  heart: Heart,
  network: Network,
  settings: PurkinjeSettings["junctions"],
  warn: (message: string) => void,
): Junction[] {
  const { comm } = heart.team,
    { shared, reach } = settings,
    wanted = wantedNodes(network, settings);
  const own = wanted.map((node) =>
    nearest(candidatesOf(heart, node, pointOf(network, node), reach), shared)
  );
  const counts = comm.reduce("sum", Float64Array.from(own, ({ length }) => length));
  const far = wanted.filter((_, k) => counts[k] === 0), share = `${far.length} of ${wanted.length}`;
  if (far.length === wanted.length || (far.length > 0 && settings.far === "error")) {
    const advice = far.length === wanted.length
      ? "Are the network and the body in the same unit and position?"
      : "Set far: free to leave such ends unconnected, list them under except, or raise the reach.";
    throw new InputError(
      `has a terminal far from the muscle: node ${far[0]} of the network, at ` +
        `${formatPoint(pointOf(network, far[0]))}.\n  ${share} are beyond the reach of ` +
        `${brief(reach)} mm. ${advice}`,
      { key: ["purkinje", "junctions"] },
    );
  }
  if (far.length > 0) warn(`${share} terminals are far from the muscle, and left free.`);
  refuseLoosePieces(network, wanted.filter((_, k) => counts[k] > 0));
  return nearest(gathered(comm, own.flat()), shared);
}
