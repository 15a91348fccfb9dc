/**
 * A network of conductors that is tied to fine nodes, with the nodes along its branches eliminated.
 * Rank 0 holds it; on the others it has no nodes.
 */
import { positionsWhere } from "../../mesh/mesh.ts";
import { Comm } from "../../native/comm.ts";
import { Matrix, type Solver } from "../../native/matrix.ts";
import { type Crew, Entries, Links, transposed } from "./links.ts";
import { clearAt } from "./loops.ts";
import { sumRows } from "./rows.ts";
import { gatherTies, type Ties } from "./ties.ts";

export interface Wiring {
  nodes: number;
  /** Conductances in mS between two nodes, each listed once. */
  edges: Entries;
  /** And from a node to the address of a fine node. */
  junctions: Entries;
}

/** Adds a conductance between two nodes to a matrix. */
export function addConductance(matrix: Entries, a: number, b: number, conductance: number): void {
  matrix.add(a, a, conductance);
  matrix.add(b, b, conductance);
  matrix.add(a, b, -conductance);
  matrix.add(b, a, -conductance);
}

/** A sparse factorisation on this rank alone. */
export function directSolver(size: number, entries: Entries): Pick<Solver, "solve"> & Disposable {
  if (size === 0) return { solve: () => 0, [Symbol.dispose]: () => {} };
  const { halo, pattern, values } = sumRows(Comm.self(), size, entries);
  using _halo = halo, matrix = new Matrix(halo, pattern, values);
  return matrix.solver({
    method: "preonly",
    preconditioner: "lu",
    relative: 0,
    absolute: 0,
    prefix: "purkinje_",
    defaults: { pc_factor_mat_ordering_type: "qmd" },
  });
}

/**
 * Follows each branch from one kept node to the next. Its edges are in series, and the potential
 * along it is linear in the resistance that has been passed.
 */
function condense({ nodes, edges, junctions }: Wiring, eliminate: boolean) {
  const around = Array.from({ length: nodes }, (): number[] => []), tied = new Set(junctions.from);
  edges.from.forEach((from, edge) =>
    [from, edges.to[edge]].forEach((end) => around[end].push(edge))
  );
  const isKept = (node: number): boolean =>
    around[node].length > 0 && (!eliminate || around[node].length !== 2 || tied.has(node));
  const kept = positionsWhere(nodes, isKept), numbers = new Int32Array(nodes).fill(-1);
  kept.forEach((node, number) => numbers[node] = number);
  const reduced = new Entries(), interpolation = new Entries(), between = new Entries();
  const walked = new Uint8Array(edges.from.length);
  around.forEach(({ length }, node) => (length === 0 || isKept(node)) && between.add(node, node));
  kept.forEach((start, number) => {
    interpolation.add(number, start);
    for (let edge of around[start]) {
      if (walked[edge]) continue;
      const passed: [node: number, resistance: number][] = [];
      let node = start, total = 0;
      for (;; edge = around[node][0] + around[node][1] - edge) {
        const before = node, conductance = edges.weights[edge];
        node = edges.from[edge] + edges.to[edge] - before;
        walked[edge] = 1;
        total += 1 / conductance;
        for (const [own, other] of [[before, node], [node, before]]) {
          if (!isKept(own)) between.add(own, own, conductance);
          if (!isKept(own) && !isKept(other)) between.add(other, own, -conductance);
        }
        if (isKept(node)) break;
        passed.push([node, total]);
      }
      addConductance(reduced, number, numbers[node], 1 / total);
      for (const [inner, resistance] of passed) {
        interpolation.add(number, inner, 1 - resistance / total);
        interpolation.add(numbers[node], inner, resistance / total);
      }
    }
  });
  return { kept, numbers, reduced, interpolation, between };
}

export class ReducedNetwork {
  /** How many nodes are left. */
  readonly size: number;
  /** K_rr and K_sr. */
  readonly couplings: Entries;
  readonly ties: Ties;
  readonly #kept: Int32Array;
  readonly #matrix: Links;
  readonly #solver: Pick<Solver, "solve">;
  /** From the reduced nodes to all, and back. */
  readonly #interpolate: Links;
  readonly #collect: Links;
  /** For the eliminated nodes, with the reduced ones at zero. */
  readonly #between: Pick<Solver, "solve">;
  readonly #right: Float64Array;

  /** Every piece of the network must have a junction. Collective. */
  constructor(crew: Crew, wiring: Wiring, eliminate: boolean) {
    const { kept, numbers, reduced, interpolation, between } = condense(wiring, eliminate);
    const { junctions, nodes } = wiring,
      ties = new Entries(),
      alone = { ...crew, comm: Comm.self() };
    junctions.from.forEach((node, k) => {
      reduced.add(numbers[node], numbers[node], junctions.weights[k]);
      ties.add(numbers[node], junctions.to[k], -junctions.weights[k]);
    });
    [this.size, this.#kept, this.couplings] = [kept.length, kept, reduced];
    this.ties = gatherTies(crew, ties);
    this.#matrix = new Links(alone, reduced);
    this.#solver = crew.resources.use(directSolver(kept.length, reduced));
    this.#interpolate = new Links(alone, interpolation);
    this.#collect = new Links(alone, transposed(interpolation));
    this.#between = crew.resources.use(directSolver(nodes, between));
    this.#right = new Float64Array(kept.length);
  }

  /** out = K_rr x. */
  apply(x: Float64Array, out: Float64Array): void {
    this.#matrix.add(x, out.fill(0));
  }

  /** Solves K_rr x = b − K_rs J voxels, where `ties` is K_rs J. Collective. */
  solve(b: Float64Array, ties: Links, voxels: Float64Array, x: Float64Array): void {
    this.#right.set(b);
    ties.add(voxels, this.#right, -1);
    this.#solver.solve(this.#right, x);
  }

  /** Shares the currents into all nodes among the reduced ones. */
  condense(currents: Float64Array, reduced: Float64Array): void {
    this.#collect.add(currents, reduced.fill(0));
  }

  /** The potential at all nodes, from that at the reduced ones. `currents` is used up. */
  recover(reduced: Float64Array, currents: Float64Array, potential: Float64Array): void {
    clearAt(this.#kept, currents);
    this.#between.solve(currents, potential);
    this.#interpolate.add(reduced, potential);
  }
}
