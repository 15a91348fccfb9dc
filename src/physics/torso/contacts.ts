/** Electrodes on the nodes of a composite mesh. */
import { InputError } from "../../input/error.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import type { Context } from "../../scenario/context.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Composite, Field } from "../../spaces/composite/composite.ts";
import { type Electrode, Electrodes } from "../bidomain/electrodes.ts";
import { refuseNodeList } from "./cells.ts";

/**
 * They take the nodes that do not hang, so where one crosses Γ its outline follows coarse edges.
 * All methods are collective.
 */
export class Contacts {
  readonly electrodes: Electrodes;
  /** The places in a field of the nodes that are held, and their mV. */
  readonly held: Int32Array;
  readonly voltages: Float64Array;
  /** For each of the composite's unknowns, the µA that enter it. */
  readonly #currents: Float64Array;
  readonly #points: Int32Array[];

  constructor(
    private readonly composite: Composite,
    given: Electrode[],
    tags: Record<"heart" | "tags", number[]>,
    context: Context,
  ) {
    given.forEach((electrode, k) => refuseNodeList(electrode, ["electrodes", k]));
    const { comm } = context, { unknowns } = composite, { ids, points, total } = composite.nodes();
    const mass = (tags: number[]): Float64Array => composite.volumesIn(tags);
    const pointsIn = (tags: number[]): Int32Array => {
      const volumes = mass(tags);
      return positionsWhere(volumes.length, (node) => volumes[node] > 0);
    };
    const mesh = {
      comm,
      ids,
      points,
      owned: ids.length,
      tags: Int32Array.from(tags.tags),
      total: { nodes: total, elements: 0 },
    };
    this.electrodes = new Electrodes({ mesh, mass, pointsIn }, given, context);
    this.#points = this.electrodes.points;
    this.held = this.electrodes.held.map((node) => unknowns[node]);
    this.voltages = new Float64Array(this.held.length);
    this.#currents = new Float64Array(ids.length);
    const muscle = mass(tags.heart);
    this.#points.forEach((own, k) => {
      const node = own.find((node) => muscle[node] > 0) ?? -1;
      const place = formatPoint(points.subarray(3 * node, 3 * node + 3));
      const touch = comm.best(node < 0 ? Infinity : ids[node], place);
      if (!touch) return;
      const problem = `touches the myocardium at ${touch}. Leave a voxel of bath between them.`;
      throw new InputError(problem, { key: ["electrodes", k] });
    });
  }

  /** Brings `voltages`, and the currents in `sources`, to the electrodes' levels. */
  apply(sources: Field): void {
    const currents = this.#currents, { unknowns } = this.composite;
    for (const own of this.#points) for (const node of own) currents[node] = 0;
    this.electrodes.apply(currents, this.voltages);
    for (const own of this.#points) {
      for (const node of own) sources.all[unknowns[node]] = currents[node];
    }
  }

  get columns(): string[] {
    return this.#points.flatMap((_, k) => [`current${k}_uA`, `potential${k}_mV`]);
  }

  /** Each one's current into the body and its mean potential, given the `currents` of the nodes. */
  read(currents: Field, potential: Field): Float64Array {
    const { unknowns, volumes, crew: { comm } } = this.composite;
    const sums = new Float64Array(3 * this.#points.length);
    const { settings, injected } = this.electrodes;
    this.#points.forEach((own, k) => {
      for (const node of own) {
        const place = unknowns[node];
        sums[3 * k] += currents.all[place] - this.#currents[node];
        sums[3 * k + 1] += volumes[place] * potential.all[place];
        sums[3 * k + 2] += volumes[place];
      }
    });
    comm.reduce("sum", sums);
    return Float64Array.from(
      this.#points.flatMap((
        _,
        k,
      ) => [settings[k].current ? injected[k] : sums[3 * k], sums[3 * k + 1] / sums[3 * k + 2]]),
    );
  }
}
