/** A file's own quadrilaterals or hexahedra. Few methods want them, so they are read anew. */
import { evenOffsets, pickRows, RemoteRows } from "../../native/route.ts";
import type { Context } from "../../scenario/context.ts";
import { KINDS } from "../file.ts";
import { type Elements, type Mesh, ownElements } from "../mesh.ts";
import { scaleOf } from "../read.ts";
import { attach } from "../reading/attach.ts";
import { Part } from "../reading/part.ts";
import type { FileSettings } from "../source.ts";
import type { Blocks, BlockSource } from "./blocks.ts";

/** VTK's corner for each of a block's. */
const FROM_VTK = [0, 1, 3, 2, 4, 5, 7, 6];

function readBlocks(settings: FileSettings, { comm, path }: Context): Blocks {
  const part = Part.open(comm, settings.file!), { bulk, dimension, near } = part;
  const [, scale] = scaleOf(part, settings, () => {});
  const { kinds, tags, fibres, sheets } = attach(part, settings, { path, warn() {} });
  const width = 2 ** dimension, local = new Int32Array(width * bulk.length);
  let at = 0;
  part.eachElement((element, start) => {
    if (KINDS[kinds[element]].dimension < dimension) return;
    for (let k = 0; k < width; k++) local[at++] = near.corners[start + FROM_VTK[k]];
  });
  const offsets = comm.offsets(bulk.length);
  return {
    comm,
    dimension,
    total: { nodes: part.nodeOffsets[comm.size], elements: offsets[comm.size] },
    ids: bulk.map((_, k) => offsets[comm.rank] + k),
    corners: near.ids ? pickRows(near.ids, local) : local,
    points: pickRows(near.points, local, 3).map((x) => scale * x),
    tags: pickRows(tags, bulk),
    fibres: fibres && pickRows(fibres, bulk, 3),
    sheets: sheets && pickRows(sheets, bulk, 3),
  };
}

/** Gives blocks, by their numbers, the directions of the first simplex that was cut from each. */
function directionsOf(mesh: Mesh): (ids: Int32Array) => Pick<Elements, "fibres" | "sheets"> {
  const { comm, dimension, elementIds, refinements = [] } = mesh;
  const brood = (dimension === 3 ? 6 : 2) * 2 ** (dimension * refinements.length);
  const firsts = ownElements(mesh).filter((element) => elementIds[element] % brood === 0);
  const offsets = evenOffsets(mesh.total.elements / brood, comm.size);
  const homes = new RemoteRows(comm, offsets, firsts.map((element) => elementIds[element] / brood));
  const [fibres, sheets] = [mesh.fibres!, mesh.sheets!].map((table) => {
    const share = new Float32Array(3 * (offsets[comm.rank + 1] - offsets[comm.rank]));
    return homes.write(share, pickRows(table, firsts, 3), 3);
  });
  return (ids) => {
    const rows = new RemoteRows(comm, offsets, ids);
    return { fibres: rows.read(fibres, 3), sheets: rows.read(sheets, 3) };
  };
}

/** The blocks behind `mesh`, whose fibres may be `ruled` and not the file's. Collective. */
export function fileBlocks(
  mesh: Mesh,
  settings: FileSettings,
  ruled: boolean,
  context: Context,
): BlockSource {
  const directions = ruled ? directionsOf(mesh) : undefined;
  return {
    read() {
      const blocks = readBlocks(settings, context);
      return { ...blocks, ...directions?.(blocks.ids) };
    },
  };
}
