/**
 * Purkinje fibres as a one-dimensional bidomain, whose terminals are joined to fine nodes by short
 * fibres without membrane. The cells are spread over the ranks, and rank 0 solves for the currents.
 */
import type { Mesh } from "../../mesh/mesh.ts";
import { Comm } from "../../native/comm.ts";
import { kernels } from "../../native/kernels.ts";
import type { Field } from "../../spaces/composite/composite.ts";
import { addressOf, type Crew, Entries, Links, transposed } from "../../spaces/composite/links.ts";
import { directSolver, type ReducedNetwork } from "../../spaces/composite/network.ts";
import type { Part, StateTable } from "../physics.ts";
import type { Cells } from "./cells.ts";
import type { Myocardium } from "./myocardium.ts";

/** The network's nodes and then the shared ones. Ranks other than 0 have none. */
export interface Circuit {
  nodes: number;
  /** The addresses of the shared nodes. */
  shared: { fine: number; heart: number }[];
  /** Kᵢ, and the µF of the network's own nodes. */
  inside: Entries;
  capacities: Float64Array;
  /** The γ of `predictedShare`. */
  share: number;
}

/** Between `addresses` and `places` in the circuit. */
function twoWay(crew: Crew, addresses: ArrayLike<number>, places: ArrayLike<number>) {
  const list = { from: addresses, to: places };
  return { gather: new Links(crew, list), scatter: new Links(crew, transposed(list)) };
}

/** All methods are collective. */
export class Purkinje implements Part {
  readonly membrane: Part["membrane"];
  readonly #links: Record<"own" | "heart" | "fine", ReturnType<typeof twoWay>>;
  readonly #inside: Links;
  readonly #capacities: Float64Array;
  /** Over the circuit. */
  readonly #vectors: Record<
    "potential" | "anchor" | "values" | "rates" | "currents" | "solved",
    Float64Array
  >;
  /** C + Δt (1 − γ) Kᵢ for the usual step, and for the last other one. */
  readonly #solvers = new Map<number, ReturnType<typeof directSolver>>();

  constructor(
    readonly mesh: Mesh,
    readonly cells: Cells,
    private readonly circuit: Circuit,
    readonly reduced: ReducedNetwork,
    private readonly myocardium: Myocardium,
    private readonly usualStep: number,
  ) {
    const { crew } = myocardium.heart.canvas.grid, { nodes, shared } = circuit;
    const ids = mesh.ids.subarray(0, mesh.owned), places = shared.map((_, k) => nodes + k);
    const vector = (): Float64Array => new Float64Array(nodes + shared.length);
    this.membrane = { voltage: cells.voltage, rate: cells.rate };
    this.#links = {
      own: twoWay(crew, Array.from(ids, (_, node) => addressOf(crew.comm.rank, node)), ids),
      heart: twoWay(crew, shared.map(({ heart }) => heart), places),
      fine: twoWay(crew, shared.map(({ fine }) => fine), places),
    };
    this.#inside = new Links({ ...crew, comm: Comm.self() }, circuit.inside);
    this.#capacities = this.#links.heart.gather.copy(myocardium.capacities, vector());
    this.#capacities.set(circuit.capacities);
    this.#vectors = {
      potential: vector(),
      anchor: vector(),
      values: vector(),
      rates: vector(),
      currents: vector(),
      solved: vector(),
    };
    crew.resources.defer(() => this.#solvers.forEach((solver) => solver[Symbol.dispose]()));
  }

  snapshot(): Record<string, Float64Array> {
    const extracellular = new Float64Array(this.mesh.owned);
    this.#links.own.scatter.copy(this.#vectors.potential, extracellular);
    return { voltage: this.cells.voltage, extracellular };
  }

  /**
   * Steps the fibres, and adds the junctions' currents to the myocardium's dV/dt. The fibres conduct
   * too well for an explicit step, so theirs is (C + Δt (1 − γ) Kᵢ) w = C r − Kᵢ (V + φ), where r is dV/dt
   * without them. Their cells feel the last step's current meanwhile.
   */
  step(time: number, step: number): void {
    const { cells, myocardium } = this,
      { own, heart } = this.#links,
      { vectorCombine, vectorCombine3 } = kernels();
    const { potential, anchor, values, rates, currents, solved } = this.#vectors,
      { rate, drive } = cells;
    const capacities = this.#capacities, count = values.length, { share } = this.circuit;
    cells.react(time, step);
    vectorCombine(rate.length, rate, 1, rate, -1, drive, 1);
    heart.gather.copy(myocardium.cells.rate, own.gather.copy(rate, rates));
    vectorCombine3(
      count,
      values,
      1 - share,
      this.#gather("voltage", values),
      share,
      anchor,
      1,
      potential,
      1,
    );
    for (let node = 0; node < count; node++) currents[node] = capacities[node] * rates[node];
    this.#inside.add(values, currents, -1);
    this.#solverFor(step).solve(currents, solved);
    vectorCombine(count, solved, 1, solved, -1, rates, 1);
    heart.scatter.add(solved, myocardium.cells.rate);
    vectorCombine(rate.length, rate, 1, rate, 1, own.scatter.copy(solved, drive), 1);
    cells.move(step);
  }

  /** Adds −Kᵢ V at the shared nodes, and stores it for the reduced ones. */
  addSources(sources: Field): void {
    const { currents, anchor } = this.#vectors;
    this.cells.anchor.set(this.cells.voltage);
    this.#inside.add(this.#gather("voltage", anchor), currents.fill(0), -1);
    this.#links.fine.scatter.add(currents, sources.fine);
    this.reduced.condense(currents, sources.network);
  }

  /** Takes up the `potential` that those sources gave. */
  recover({ fine, network }: Field): void {
    const { potential, currents } = this.#vectors;
    this.reduced.recover(network, currents, potential);
    this.#links.fine.gather.copy(fine, potential);
  }

  save(): StateTable {
    const { mesh: { ids, owned, total }, cells } = this, [arrays] = cells.save();
    return {
      ids: ids.slice(0, owned),
      total: total.nodes,
      arrays: {
        ...arrays,
        drive: cells.drive.slice(),
        extracellular: this.snapshot().extracellular,
      },
    };
  }

  restore({ arrays }: StateTable, lastStep: number, { fine }: Field): void {
    const { own, fine: shared } = this.#links;
    this.cells.restore(arrays, lastStep);
    this.cells.drive.set(arrays.drive);
    this.#gather("anchor", this.#vectors.anchor);
    shared.gather.copy(fine, own.gather.copy(arrays.extracellular, this.#vectors.potential));
  }

  #gather(name: "voltage" | "anchor", values: Float64Array): Float64Array {
    const { own, heart } = this.#links;
    return heart.gather.copy(
      this.myocardium.cells[name],
      own.gather.copy(this.cells[name], values),
    );
  }

  #solverFor(step: number): ReturnType<typeof directSolver> {
    const solvers = this.#solvers, { inside: { from, to, weights }, share } = this.circuit;
    if (solvers.has(step)) return solvers.get(step)!;
    for (const [other, solver] of solvers) {
      if (other !== this.usualStep && solvers.delete(other)) solver[Symbol.dispose]();
    }
    const matrix = new Entries();
    from.forEach((column, k) => matrix.add(column, to[k], step * (1 - share) * weights[k]));
    // A node that is on no edge has no capacity either.
    this.#capacities.forEach((capacity, node) => matrix.add(node, node, capacity || 1));
    return solvers.set(step, directSolver(this.#capacities.length, matrix)).get(step)!;
  }
}
