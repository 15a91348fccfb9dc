/** Block-structured refinement as a scenario reaches it. */
import type * as z from "zod";
import { StiffCells } from "../../cells/stiff.ts";
import { brief, InputError } from "../../input/error.ts";
import { refuseSize } from "../../mesh/size.ts";
import type { Team } from "../../native/comm.ts";
import type { Context } from "../../scenario/context.ts";
import { ecgSchema } from "../../scenario/ecg.ts";
import { Ground } from "../../spaces/amr/ground.ts";
import { loopsIn } from "../../spaces/amr/loops.ts";
import { loops } from "../../spaces/composite/loops.ts";
import type { Axes, Material } from "../../spaces/space.ts";
import { nodeKeys, type VoxelMesh } from "../../spaces/voxel/lattice.ts";
import { voxelMeshSchema, voxelSource } from "../../spaces/voxel/open.ts";
import { distributed } from "../../spaces/voxel/partition.ts";
import { boxVoxels } from "../../spaces/voxel/sources/box.ts";
import { VoxelSpace } from "../../spaces/voxel/space.ts";
import { refined } from "../../spaces/voxel/voxels.ts";
import { eachTensor } from "../../spaces/voxel/weights.ts";
import { type Cable, convergedSpeed } from "../monodomain/cable.ts";
import { givenMaterial, materialOf } from "../monodomain/material.ts";
import { leadFieldsOf } from "../monodomain/method.ts";
import { patchOf } from "../patch.ts";
import type { Method } from "../physics.ts";
import { loadTissues, placeTissues, type Tissue, tissueSchema } from "../tissue.ts";
import { BlockAmr } from "./amr.ts";
import { bytesPerNode } from "./hierarchy.ts";
import type { Muscle } from "./problem.ts";
import { amrSchema, type AmrSettings, checkRatio, SPACE } from "./settings.ts";

const keys = {
  mesh: voxelMeshSchema,
  method: amrSchema,
  tissue: tissueSchema,
  ecg: ecgSchema.optional(),
};
type Settings = z.output<z.ZodObject<typeof keys>>;

/** Results are as fine as the finest level that has at most so many cells. */
const MOST_DRAWN = 2e6;
/** The share of the tissue that a forecast takes to be at the finest level. */
const FRONT = 0.2;
/** For a node of the mesh that takes the results. */
const DRAWN_BYTES = 250;

const fault = (key: PropertyKey[], problem: string) => new InputError(problem, { key });

/** It only samples, so it solves nothing. Collective. */
const spaceOf = (mesh: VoxelMesh, team: Team): VoxelSpace =>
  new VoxelSpace(mesh, { krylov: "cg", preconditioner: "jacobi" }, team);

/** Each voxel cut in `parts` along every axis. Collective. */
function refinedMesh(mesh: VoxelMesh, parts: number): VoxelMesh {
  const { comm, corners, dimension, lattice, tags, fibres, sheets } = mesh, keyOf = nodeKeys(mesh);
  const count = mesh.total.elements * parts ** dimension;
  refuseSize(comm, dimension, { nodes: count, elements: count }, "spacing");
  const keys = Float64Array.from(tags, (_, voxel) => keyOf(corners[voxel << dimension]));
  const voxels = {
    lattice,
    keys,
    tags: tags.slice(),
    fibres: fibres?.slice(),
    sheets: sheets?.slice(),
  };
  return distributed(comm, refined(voxels, parts), "curve");
}

function outputLevelOf(
  { dimension, lattice, total }: VoxelMesh,
  { levels, outputLevel, ratio }: AmrSettings,
): number {
  if (Math.max(...lattice.counts) * ratio ** (levels - 1) >= 2 ** 30) {
    throw fault(["method", "levels"], "gives a finest grid with too many places to number.");
  }
  if (outputLevel !== undefined && outputLevel >= levels) {
    throw fault(["method", "outputLevel"], `should be at most ${levels - 1}, the last level.`);
  }
  const affordable = Math.floor(
    Math.log(MOST_DRAWN / total.elements) / Math.log(ratio ** dimension),
  );
  return outputLevel ?? Math.max(0, Math.min(levels - 1, affordable));
}

/** The most cells that a front crosses in a ms; 0 if no tissue carries one. Collective. */
function paceOf(mesh: VoxelMesh, tissues: Tissue[], muscles: Muscle[], alongX: boolean): number {
  const squaredSpeeds = tissues.map((tissue, k): Material => {
    const material = givenMaterial(tissue, alongX), { capacity, conductivity: axes } = material;
    const unit = mesh.comm.onRoot(() => convergedSpeed(muscles[k].stepper));
    const square = (axis: number): number =>
      tissue.settings.velocity === undefined ? unit ** 2 * axis / capacity : axis ** 2;
    return { ...material, conductivity: axes.map(square) as Axes };
  });
  let most = 0;
  mesh.comm.agree(() =>
    eachTensor(mesh, squaredSpeeds, (_, [x, y, z]) => most = Math.max(most, x, y, z))
  );
  return Number(Math.sqrt(mesh.comm.max(most)).toPrecision(3));
}

/** On the finest level. A front may cross one cell in a step, and so not outrun its patches. */
function stepFor(
  given: number | undefined,
  pace: number,
  refinement: number,
  { warn }: Context,
): number {
  if (given === undefined && pace === 0) {
    throw fault(
      ["time", "step"],
      "is needed, since no wave travels in this tissue to choose it by.",
    );
  }
  const power = 10 ** (Math.floor(Math.log10(1 / pace)) - 1);
  const step = given ?? Number((Math.floor(1 / pace / power) * power).toPrecision(2)) / refinement;
  const crossed = step * refinement * pace;
  if (crossed > 1.25) {
    warn(
      `In a step of ${brief(step)} ms a front crosses ${
        brief(crossed, 2)
      } cells, and may outrun its patches. Leave time.step out.`,
    );
  }
  return step;
}

/** The finest level alone, on a line. */
function cableOf(muscle: Muscle, step: number, settings: AmrSettings): Omit<Cable, "spacing"> {
  return {
    stepper: muscle.stepper,
    step,
    method: JSON.stringify([SPACE, settings.splines]),
    open(length, cells, context) {
      const mesh = distributed(
        context.comm,
        boxVoxels([length], [length / cells], context),
        "curve",
      );
      const ground = new Ground(mesh, [{
        tags: [0],
        capacity: 1,
        conductivity: [1, 1, 1],
        key: [],
      }]);
      const muscles = [{ ...muscle, surfaceToVolume: 1, capacitance: 1 }];
      return new BlockAmr(spaceOf(mesh, context), 0, {
        ground,
        muscles,
        settings: { ...settings, levels: 1 },
        step,
        pace: 1,
        context,
      });
    },
  };
}

function open(
  given: Settings,
  givenStep: number | undefined,
  context: Context,
): [BlockAmr, Settings] {
  const { comm } = context,
    { ecg, method: settings } = given,
    { levels, ratio, splines } = settings;
  const { tissues, resolved, ...placed } = placeTissues(
    given as Parameters<typeof placeTissues>[0],
    context,
    voxelSource,
  );
  const mesh = placed.mesh as VoxelMesh, alongX = !!given.mesh.box && !mesh.fibres;
  checkRatio(settings, mesh.dimension);
  const varying = tissues.find(({ holders }) => holders.size > 0);
  if (varying) {
    throw fault(
      varying.key,
      "has values for each node, which a mesh that adapts cannot keep. Use regions.",
    );
  }
  const outputLevel = outputLevelOf(mesh, settings), refinement = ratio ** (levels - 1);
  comm.rootFirst(() => [loops(), loopsIn(mesh.dimension)]);
  using unfinished = new DisposableStack();
  const space = unfinished.use(spaceOf(refinedMesh(mesh, ratio ** outputLevel), context));
  const muscles = tissues.map((tissue): Muscle => {
    const patch = patchOf(tissue, space, resolved.mesh, "vector", context);
    return { ...patch, solver: comm.rootFirst(() => new StiffCells(patch.stepper, splines)) };
  });
  const pace = paceOf(mesh, tissues, muscles, alongX),
    step = stepFor(givenStep, pace, refinement, context);
  const finest = {
    spacing: (material: Material) =>
      space.spacing(material).map((width) => width * ratio ** outputLevel / refinement) as Axes,
  };
  const materials = tissues.map((tissue, k) =>
    materialOf(tissue, finest, alongX, cableOf(muscles[k], step, settings), context)
  );
  const leadFields = ecg && leadFieldsOf({ space, tissues, materials }, ecg, []);
  const ground = new Ground(mesh, materials);
  const physics = new BlockAmr(space, outputLevel, {
    ground,
    muscles,
    settings,
    step,
    pace: pace || 1 / (step * refinement),
    context,
  });
  physics.leadFields = leadFields;
  unfinished.move();
  return [physics, { ...given, ...resolved, method: { ...settings, outputLevel } } as Settings];
}

export const blockAmr: Method<typeof keys> = {
  physics: "monodomain",
  space: SPACE,
  keys,
  open,

  memory(
    { method: { levels, outputLevel = levels - 1, ratio }, tissue },
    { dimension, total },
    context,
  ) {
    const fields = loadTissues(tissue, context).reduce(
      (sum, { model }) => sum + model.states.length - 1,
      1,
    );
    const finest = total.nodes * ratio ** (dimension * (levels - 1 - outputLevel));
    return DRAWN_BYTES * total.nodes + (levels > 1 ? FRONT : 1) * finest * bytesPerNode(fields);
  },
};
