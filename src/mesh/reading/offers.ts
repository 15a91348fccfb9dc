/** The arrays of the mesh file or of a separate file, as rows for a rank's nodes or elements. */
import { brief, InputError } from "../../input/error.ts";
import { extensionOf } from "../../input/files.ts";
import type { Comm } from "../../native/comm.ts";
import { pickRows, placeRows, Route } from "../../native/route.ts";
import type { DataArray } from "../file.ts";
import { findMeshFile, MESH_EXTENSIONS, readContents } from "../formats/list.ts";
import { readTableArrays } from "../formats/tables.ts";
import type { Offer } from "./choose.ts";
import { matchPoints } from "./match.ts";
import { noContents, Part, readOnRoot } from "./part.ts";

/** Rows for a part's nodes, or for its elements. */
export interface Field {
  on: DataArray["on"];
  width: number;
  values: Float64Array;
}

export interface Loadable extends Offer {
  /** With `nodesOnly`, rows for elements will not do. Collective. */
  load(nodesOnly?: boolean): Field;
}

/** Rows for the elements of the highest dimension, with zeros for the others. */
function fromBulk(part: Part, rows: Float64Array, width: number): Field {
  const all = new Float64Array(part.contents.kinds.length * width);
  return { on: "cells", width, values: placeRows(all, part.bulk, rows, width) };
}

/** Shares out a table on rank 0. The number of its rows tells what they belong to. */
function byRow(
  part: Part,
  { width, values: table }: Field,
  file: string,
  nodesOnly = false,
): Field {
  const { comm, contents: { kinds, points } } = part;
  const rows = comm.sum(table.length / width);
  const own = [kinds.length, part.bulk.length, points.length / 3];
  const totals = own.map((count) => comm.sum(count)),
    found = totals.indexOf(rows, nodesOnly ? 2 : 0);
  if (found < 0) {
    const elements = nodesOnly ? "" : `${totals[1]} elements and `;
    throw new InputError(`has ${rows} rows, but the mesh has ${elements}${totals[2]} nodes.`, {
      file,
    });
  }
  const offsets = comm.offsets(own[found]), none = new Int32Array(comm.size);
  const sent = none.map((_, rank) => comm.rank === 0 ? offsets[rank + 1] - offsets[rank] : 0);
  const values = comm.exchange(table, width, sent, none.with(0, own[found]));
  if (found === 1) return fromBulk(part, values, width);
  return { on: found === 0 ? "cells" : "points", width, values };
}

/** Takes for each node, or else for each element's centre, the row that lies in the same place. */
function byPosition(part: Part, source: Part, array: DataArray, nodesOnly = false): Field {
  const { comm } = part, { width } = array, onPoints = array.on === "points";
  const table = onPoints ? array.values() : pickRows(array.values(), source.bulk, width);
  const places = onPoints ? source.contents.points : source.centres();
  const attempt = (own: Float64Array, what: string): Float64Array | string => {
    const route = new Route(comm, new Int32Array(own.length / 3)), wanted = route.send(own, 3);
    const rows = matchPoints(places, wanted), lost = rows.indexOf(-1);
    const place = [...wanted.subarray(3 * lost, 3 * lost + 3)].map((x) => brief(x, 6)).join(" ");
    const count = rows.filter((row) => row < 0).length;
    const problem = `has no value at ${count} of the mesh's ${what}, the first at ${place}.`;
    return comm.broadcast(lost < 0 ? "" : problem) ||
      route.reply(pickRows(table, rows, width), width);
  };
  const atNodes = onPoints ? attempt(part.contents.points, "nodes") : undefined;
  if (atNodes instanceof Float64Array) return { on: "points", width, values: atNodes };
  const atCentres = nodesOnly ? undefined : attempt(part.centres(), "elements");
  if (atCentres instanceof Float64Array) return fromBulk(part, atCentres, width);
  throw new InputError((atNodes ?? atCentres)!, { file: source.file });
}

/** The arrays of a table, whose rows all stay on rank 0. Collective. */
export function tableOffers(comm: Comm, file: string): Loadable[] {
  const { arrays } = readOnRoot(comm, () => ({ ...noContents(), arrays: readTableArrays(file) }));
  return arrays.map(({ name, width, values }) => ({
    name,
    width,
    load: () => ({ on: "points", width, values: values() }),
  }));
}

/** The arrays of the part's own file, or of another, which rank 0 reads. Collective. */
export function offersOf(part: Part, file: string): Loadable[] {
  const { comm } = part;
  if (file === part.file) {
    return part.contents.arrays.map((array) => ({
      ...array,
      load: () => ({ ...array, values: array.values() }),
    }));
  }
  if (!MESH_EXTENSIONS.includes(extensionOf(file))) {
    return tableOffers(comm, file).map((table) => ({
      ...table,
      load: (nodesOnly) => byRow(part, table.load(), file, nodesOnly),
    }));
  }
  const source = new Part(comm, file, readOnRoot(comm, () => readContents(findMeshFile(file))));
  return source.contents.arrays.map((array) => ({
    ...array,
    load: (nodesOnly) => byPosition(part, source, array, nodesOnly),
  }));
}
