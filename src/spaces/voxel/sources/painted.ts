/** Shapes and meshes, sampled at the centres of cubic voxels. */
import { brief } from "../../../input/error.ts";
import { alongAxes } from "../../../mesh/formats/voxels/lattice.ts";
import type { Lattice } from "../../../mesh/mesh.ts";
import { fault, refuseSize } from "../../../mesh/size.ts";
import { joinTables } from "../../../mesh/slices.ts";
import { release } from "../../../native/memory.ts";
import { pickRows } from "../../../native/route.ts";
import type { Context } from "../../../scenario/context.ts";
import { Body } from "../../composite/body/body.ts";
import { Canvas, EMPTY } from "../../composite/body/canvas.ts";
import type { BodySettings } from "../../composite/body/settings.ts";
import { keyOf } from "../lattice.ts";
import type { Voxels } from "../voxels.ts";

/** The box is painted in slabs of about this many voxels, so that it is never held whole. */
const SLAB = 2 ** 20;
/** No box of more voxels could be painted in a day. */
const MOST = 2 ** 38;
/** In voxels: more than rounding. */
const SLACK = 1e-6;

function latticeAround({ anchor, side }: Body, { min, max }: ReturnType<Body["bounds"]>): Lattice {
  const origin = min.map((x, axis) =>
    anchor[axis] + side * Math.floor((x - anchor[axis]) / side + SLACK)
  );
  return {
    counts: max.map((x, axis) => Math.max(1, Math.ceil((x - origin[axis]) / side - SLACK)) + 1),
    affine: alongAxes([side, side, side], origin),
  };
}

/** This rank's tile of the layers from `first`. Collective. */
function slabOf(
  body: Body,
  lattice: Lattice,
  first: number,
  layers: number,
  context: Context,
): Voxels {
  using resources = new DisposableStack();
  const { counts: [nx, ny], affine } = lattice, { side } = body;
  const origin = affine.map((row) => row[3] + first * row[2]);
  const canvas = new Canvas({ ...context, resources }, origin, side, [nx - 1, ny - 1, layers]);
  const { tags, fibres, sheets } = body.paint(canvas, body.tags);
  let count = 0;
  canvas.forEach((voxel) => count += Number(tags[voxel] !== EMPTY));
  const keys = new Float64Array(count), places = new Int32Array(count);
  count = 0;
  canvas.forEach((voxel, i, j, k) => {
    if (tags[voxel] === EMPTY) return;
    keys[count] = keyOf(lattice, i, j, first + k);
    places[count++] = voxel;
  });
  const slab = {
    lattice,
    keys,
    tags: pickRows(tags, places),
    fibres: fibres && pickRows(fibres, places, 3),
    sheets: sheets && pickRows(sheets, places, 3),
  };
  release(places, tags, ...[fibres ?? [], sheets ?? []].flat());
  return slab;
}

/** Collective. */
export function paintedVoxels(settings: BodySettings, context: Context): [Voxels, BodySettings] {
  const { comm } = context,
    body = new Body(settings, context),
    lattice = latticeAround(body, body.bounds());
  const [nx, ny, nz] = lattice.counts.map((count) => count - 1), slabs: Voxels[] = [];
  if (nx * ny * nz > MOST) throw fault("spacing", `gives a box of ${brief(nx * ny * nz)} voxels.`);
  const layers = Math.ceil(SLAB / (nx * ny));
  let total = 0;
  for (let first = 0; first < nz; first += layers) {
    slabs.push(slabOf(body, lattice, first, Math.min(layers, nz - first), context));
    total += comm.sum(slabs.at(-1)!.keys.length);
    refuseSize(comm, 3, { nodes: total, elements: total }, "spacing");
  }
  if (total === 0) throw fault("spacing", "is so coarse that no voxel's centre is in the body.");
  const [fibres, sheets] = (["fibres", "sheets"] as const).map((role) =>
    comm.max(Number(slabs.some((slab) => slab[role])))
      ? joinTables(slabs.map((slab) => slab[role] ?? new Float32Array(3 * slab.keys.length)))
      : undefined
  );
  const keys = joinTables(slabs.map((slab) => slab.keys)),
    tags = joinTables(slabs.map((slab) => slab.tags));
  return [{ lattice, keys, tags, fibres, sheets }, body.settings];
}
