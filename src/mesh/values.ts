/** Values that a scenario gives for each node, on the mesh as it finally is. */
import { InputError } from "../input/error.ts";
import { evenOffsets, RemoteRows } from "../native/route.ts";
import type { Context } from "../scenario/context.ts";
import { COORDINATES, type Mesh } from "./mesh.ts";
import { readNodeValues } from "./read.ts";
import type { FileSettings, Source } from "./source.ts";

/** A value for each node, kept by the node's number, so that any part of the mesh can read it. */
export class NodeTable {
  readonly #offsets: Float64Array;
  readonly #share: Float64Array;
  readonly #comm: Mesh["comm"];

  constructor({ comm, total }: Pick<Mesh, "comm" | "total">) {
    this.#comm = comm;
    this.#offsets = evenOffsets(total.nodes, comm.size);
    this.#share = new Float64Array(this.#offsets[comm.rank + 1] - this.#offsets[comm.rank]);
  }

  /** Collective. */
  write(ids: Int32Array, values: Float64Array): this {
    new RemoteRows(this.#comm, this.#offsets, ids).write(this.#share, values);
    return this;
  }

  /** Collective. */
  read(ids: Int32Array): Float64Array {
    return new RemoteRows(this.#comm, this.#offsets, ids).read(this.#share);
  }
}

/** How many nodes the mesh had before it was refined. Collective. */
export function inputNodes({ comm, total, refinements = [] }: Mesh): number {
  return total.nodes - comm.sum(refinements.reduce((sum, { ids }) => sum + ids.length, 0));
}

/** From each rank's run of values for the unrefined mesh, values for all nodes. Collective. */
export function interpolate(mesh: Mesh, run: Float64Array): NodeTable {
  const first = mesh.comm.offsets(run.length)[mesh.comm.rank];
  const table = new NodeTable(mesh).write(Int32Array.from(run, (_, k) => first + k), run);
  for (const { ids, parents } of mesh.refinements ?? []) {
    const ends = table.read(parents);
    table.write(ids, Float64Array.from(ids, (_, k) => (ends[2 * k] + ends[2 * k + 1]) / 2));
  }
  return table;
}

/**
 * A value for each owned node, in local order. `source` is a file or array with a value for each
 * node of the unrefined mesh, or one of `COORDINATES`, which are NaN outside the fibre rule's
 * region. Errors blame `key`. Collective.
 */
export function nodeValues(
  mesh: Mesh,
  settings: FileSettings,
  source: Source,
  context: Context,
  key?: PropertyKey[],
): { values: Float64Array; resolved: Source } {
  if (mesh.parent) {
    const { values, resolved } = nodeValues(mesh.parent.mesh, settings, source, context, key);
    return { values: mesh.parent.carry(values), resolved };
  }
  const refusal = (problem: string): InputError =>
    new InputError(key ? problem : `${JSON.stringify(source)} ${problem}`, { key });
  const name = COORDINATES.find((name) => name === source), own = name && mesh.coordinates?.[name];
  if (own) return { values: own(mesh), resolved: source };
  if (name && !settings.file) {
    const makers = name === "transmural" ? "a box, a shell or ventricles" : "ventricles";
    throw refusal(`names the ${name} coordinate, which only ${makers} have.`);
  }
  const { values: run, resolved } = readNodeValues(source, settings, context);
  const found = mesh.comm.sum(run.length), wanted = inputNodes(mesh);
  if (found !== wanted) {
    const when = mesh.refinements ? " before it is refined" : "";
    throw refusal(`has ${found} values, but the mesh has ${wanted} nodes${when}.`);
  }
  return { values: interpolate(mesh, run).read(mesh.ids.subarray(0, mesh.owned)), resolved };
}
