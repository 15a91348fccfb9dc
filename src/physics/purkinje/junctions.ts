/**
 * Purkinje-muscle junctions. Each is a resistor from a node of the network to a ball of muscle,
 * whose voltage is the mean by capacitance, and whose points share the current in that proportion.
 */
import { brief, InputError } from "../../input/error.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Buckets } from "../../mesh/network/buckets.ts";
import { degreesOf, type Network, pointOf, terminalsOf } from "../../mesh/network/network.ts";
import { distance } from "../../mesh/vectors.ts";
import type { Context } from "../../scenario/context.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Outlets } from "./diffuse.ts";
import type { JunctionSettings } from "./settings.ts";

const KEY = ["purkinje", "junctions"];

/** The tissue, as far as this rank owns it. */
export interface Muscle {
  mesh: Mesh;
  /** In µF for each owned point; 0 where there is no membrane. */
  capacitances: Float64Array;
  step: number;
}

/** Calls `visit` for each owned point of the muscle and each of the places within `reach` of it. */
function forEachPair(
  { mesh, capacitances }: Muscle,
  places: Vector[],
  reach: number,
  visit: (point: number, place: number, gap: number) => void,
): void {
  // A picometre more takes in the points of a grid that rounding has put just outside.
  const limit = reach + 1e-9, buckets = new Buckets(limit);
  places.forEach((position, place) => buckets.add(place, position));
  capacitances.forEach((capacitance, point) => {
    const position = pointOf(mesh, point);
    for (const place of capacitance > 0 ? buckets.near(position) : []) {
      const gap = distance(position, places[place]);
      if (gap <= limit) visit(point, place, gap);
    }
  });
}

/** For each place, the muscle's nearest point if one is within `reach`. Collective. */
function nearestPoints(muscle: Muscle, places: Vector[], reach: number): (Vector | undefined)[] {
  const { mesh } = muscle, { comm, ids } = mesh;
  const own = places.map(() => ({ gap: Infinity, id: Infinity, point: -1 }));
  forEachPair(muscle, places, reach, (point, place, exact) => {
    // Equal distances tie in single precision, and the lowest number wins on any rank count.
    const gap = Math.fround(exact), id = ids[point];
    if ((gap - own[place].gap || id - own[place].id) < 0) own[place] = { gap, id, point };
  });
  const gaps = comm.reduce("min", Float64Array.from(own, ({ gap }) => gap));
  const winners = comm.reduce(
    "min",
    gaps.map((gap, k) => own[k].gap === gap ? own[k].id : Infinity),
  );
  const points = new Float64Array(3 * places.length);
  own.forEach(({ id, point }, k) => {
    if (point >= 0 && id === winners[k]) points.set(pointOf(mesh, point), 3 * k);
  });
  comm.reduce("sum", points);
  return places.map((_, k) => gaps[k] < Infinity ? pointOf({ points }, k) : undefined);
}

/** The nodes that the settings make junctions. */
export function wantedNodes(
  network: Network,
  settings: Pick<JunctionSettings, "nodes" | "except">,
): number[] {
  const degrees = degreesOf(network), left = new Set(settings.except);
  for (const name of ["nodes", "except"] as const) {
    const stray = settings[name]?.find((node) => !degrees[node]);
    if (stray === undefined) continue;
    throw new InputError(`has node ${stray}, which is on no fibre.`, { key: [...KEY, name] });
  }
  const nodes = [...new Set(settings.nodes ?? terminalsOf(network))].filter((n) => !left.has(n));
  if (nodes.length > 0) return nodes;
  throw new InputError("has no terminal to stand at. List the junctions' nodes.", { key: KEY });
}

/** Collective. */
function farError(muscle: Muscle, network: Network, far: number[], all: number, reach: number) {
  const { mesh, capacitances } = muscle, place = pointOf(network, far[0]);
  const gap = mesh.comm.min(capacitances.reduce(
    (least, c, point) => c > 0 ? Math.min(least, distance(place, pointOf(mesh, point))) : least,
    Infinity,
  ));
  const advice = far.length === all
    ? "Are the network and the mesh in the same unit and position?"
    : "Set far: free to leave such ends unconnected, list them under except, or raise the reach.";
  return new InputError(
    `has a terminal ${brief(gap)} mm from the nearest muscle: node ${far[0]} of the network, at ` +
      `${formatPoint(place)}.\n  ${far.length} of ${all} are beyond the reach of ` +
      `${brief(reach)} mm. ${advice}`,
    { key: KEY },
  );
}

export class Junctions implements Outlets {
  readonly nodes: Int32Array;
  readonly conductances: Float64Array;
  /** For each link between a junction and an owned point of its ball. */
  readonly #links: { junction: number; point: number; weight: number }[] = [];
  /** Of each ball, in µF. */
  readonly #capacitances: Float64Array;

  /** Collective. */
  constructor(
    network: Network,
    settings: JunctionSettings,
    private readonly muscle: Muscle,
    { warn }: Pick<Context, "warn">,
  ) {
    const { reach, radius } = settings, wanted = wantedNodes(network, settings);
    const centres = nearestPoints(muscle, wanted.map((node) => pointOf(network, node)), reach);
    const far = wanted.filter((_, k) => !centres[k]), { capacitances, mesh: { comm } } = muscle;
    if (far.length === wanted.length || (far.length > 0 && settings.far === "error")) {
      throw farError(muscle, network, far, wanted.length, reach);
    }
    if (far.length > 0) {
      warn(`${far.length} of ${wanted.length} terminals are far from the muscle, and left free.`);
    }
    this.nodes = Int32Array.from(wanted.filter((_, k) => centres[k]));
    const totals = this.#capacitances = new Float64Array(this.nodes.length);
    forEachPair(muscle, centres.filter((centre) => !!centre), radius, (point, junction) => {
      this.#links.push({ junction, point, weight: capacitances[point] });
      totals[junction] += capacitances[point];
    });
    comm.reduce("sum", totals);
    for (const link of this.#links) link.weight /= totals[link.junction];
    this.conductances = this.#implicitConductances(settings.resistance);
  }

  /** Stores the mean of `values` over each junction's ball. Collective. */
  average(values: Float64Array, means: Float64Array): Float64Array {
    means.fill(0);
    for (const { junction, point, weight } of this.#links) {
      means[junction] += weight * values[point];
    }
    return this.muscle.mesh.comm.reduce("sum", means);
  }

  /** Adds to the muscle's dV/dt what a current in µA from each junction does. */
  inject(currents: Float64Array, rate: Float64Array): void {
    const capacitances = this.#capacitances;
    for (const { junction, point } of this.#links) {
      rate[point] += currents[junction] / capacitances[junction];
    }
  }

  /**
   * In a step, a current raises its ball's voltage as a resistance of Δt/C would. With that in
   * series it is the current of backward Euler, and stable at any resistance. Where balls overlap,
   * each allows for all of them flowing at once.
   */
  #implicitConductances(resistance: number): Float64Array {
    const rate = new Float64Array(this.muscle.capacitances.length);
    const ones = new Float64Array(this.nodes.length).fill(1);
    this.inject(ones, rate);
    return this.average(rate, ones).map((rise) => 1 / (resistance + this.muscle.step * rise));
  }
}
