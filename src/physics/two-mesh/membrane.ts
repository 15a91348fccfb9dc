/**
 * The two meshes and two rates of Whiteley (2008), Ann Biomed Eng 36:1398. Every node has the fast
 * currents and their gates. Only the coarse ones have whole cells, whose other currents are
 * interpolated, and held for a slow step.
 */
import type { MembraneFields } from "../../cells/population.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import type { Nesting } from "../../mesh/nested.ts";
import { RB_BLOCK } from "../../native/bindings/stepper.ts";
import type { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import { pickRows } from "../../native/route.ts";
import type { Space } from "../../spaces/space.ts";
import { Membrane, type Patch } from "../membrane.ts";
import type { PhysicsState, StateTable } from "../physics.ts";
import { CoarseNodes } from "./coarse.ts";

/** A tissue's cells in two parts, as in `SplitScheme`. */
export interface SplitPatch {
  fine: Patch;
  coarse: Patch;
  shared: number;
}

const NONE = new Float64Array(0);

/** All methods are collective. */
export class TwoMeshMembrane extends Membrane {
  readonly #nodes: CoarseNodes;
  readonly #cells: Membrane;
  readonly #fields: MembraneFields;
  readonly #stimulus: Float64Array;
  readonly #rows: Omit<StateTable, "arrays">;
  /** For each coarse node, what it last handed over. */
  readonly #handed: { rows: Float64Array; stride: number; halo: Halo };

  /** Without a `slowStep`, the slow currents are interpolated at every step. */
  constructor(
    space: Space,
    private readonly parts: SplitPatch[],
    nesting: Nesting,
    private readonly slowStep?: number,
  ) {
    super(space, parts.map(({ fine }) => fine));
    const { mesh, team } = space, members = this.populations.map(({ points }) => points);
    const { halo, points } = this.#nodes = new CoarseNodes(space, nesting, members);
    const ids = pickRows(mesh.ids, points), tissueOf = new Int32Array(mesh.owned);
    members.forEach((own, k) => own.forEach((point) => tissueOf[point] = k));
    const pointsOf = new Map(parts.map(({ coarse }, k) => [
      coarse.tags,
      positionsWhere(points.length, (node) => tissueOf[points[node]] === k),
    ]));
    release(tissueOf);
    this.#cells = new Membrane(
      {
        halo,
        team,
        mesh: { ...mesh, ids, points: pickRows(mesh.points, points, 3) },
        pointsIn: (tags) => pointsOf.get(tags)!,
      },
      parts.map(({ coarse }) => ({
        ...coarse,
        varying: new Map([...coarse.varying ?? []].map(([k, all]) => [k, pickRows(all, points)])),
      })),
    );
    this.#stimulus = halo.vector();
    this.#fields = {
      voltage: halo.vector(),
      midpoint: halo.vector(),
      stimulus: NONE,
      rate: halo.vector(),
    };
    this.#rows = { ids, total: mesh.total.nodes };
    const stride = 2 * Math.ceil(Math.max(...parts.map(({ shared }) => shared)) / 2);
    const wide = halo.widened(stride);
    this.#handed = { rows: wide.vector(), stride, halo: wide };
    this.coarseCells = team.comm.sum(points.length);
  }

  override step(fields: MembraneFields, time: number, step: number): void {
    const own = this.#fields, { points } = this.#nodes, { voltage, midpoint, stimulus } = fields;
    for (let node = 0; node < points.length; node++) {
      own.voltage[node] = voltage[points[node]];
      own.midpoint[node] = midpoint[points[node]];
    }
    own.stimulus = stimulus.length > 0 ? this.#stimulus : NONE;
    for (let node = 0; node < points.length && stimulus.length > 0; node++) {
      own.stimulus[node] = stimulus[points[node]];
    }
    this.#cells.step(own, time, step);
    if (this.#isDue(time)) {
      this.#collect();
      this.#spread();
    }
    super.step(fields, time, step);
  }

  override checkFinite(): void {
    this.#cells.checkFinite();
    super.checkFinite();
  }

  override tables(): PhysicsState["tables"] {
    const { rows, stride } = this.#handed, [arrays] = this.#cells.save();
    for (let k = 0; k < stride; k++) {
      arrays[`handed ${k}`] = Float64Array.from(
        this.#rows.ids,
        (_, node) => rows[node * stride + k],
      );
    }
    return { coarse: { ...this.#rows, arrays } };
  }

  override restore(
    arrays: Record<string, Float64Array>,
    lastStep: number,
    tables?: PhysicsState["tables"],
  ): void {
    const { rows, stride } = this.#handed, own = tables!.coarse.arrays;
    super.restore(arrays, lastStep);
    this.#cells.restore(own, lastStep);
    for (let k = 0; k < stride; k++) {
      own[`handed ${k}`].forEach((value, node) => rows[node * stride + k] = value);
    }
    this.#spread();
  }

  override [Symbol.dispose](): void {
    this.#handed.halo[Symbol.dispose]();
    this.#nodes[Symbol.dispose]();
  }

  /** Whether a slow step has begun since the last step did. */
  #isDue(time: number): boolean {
    const { lastStep, slowStep } = this;
    if (!slowStep || lastStep === 0) return true;
    return Math.floor(time / slowStep + 1e-6) > Math.floor((time - lastStep) / slowStep + 1e-6);
  }

  #collect(): void {
    const { rows, stride } = this.#handed;
    for (let tissue = 0; tissue < this.parts.length; tissue++) {
      const cells = this.#cells.populations[tissue], { points, states } = cells;
      const { shared } = this.parts[tissue], first = cells.stepper.model.states.length - shared;
      for (let cell = 0; cell < points.length; cell++) {
        const from = cells.indexOf(cell, first), to = points[cell] * stride;
        for (let k = 0; k < shared; k++) rows[to + k] = states[from + k * RB_BLOCK];
      }
    }
  }

  #spread(): void {
    this.#handed.halo.update(this.#handed.rows);
    for (let tissue = 0; tissue < this.parts.length; tissue++) {
      const { states, stepper } = this.populations[tissue], held = stepper.scheme.updates.length;
      this.#nodes.interpolate(tissue, this.#handed, this.parts[tissue].shared, held, states);
    }
  }
}
