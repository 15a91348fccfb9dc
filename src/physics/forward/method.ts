/** The forward problem as a scenario reaches it. */
import * as z from "zod";
import { brief, InputError } from "../../input/error.ts";
import { ecgSchema } from "../../scenario/ecg.ts";
import { coarsePotential } from "../../spaces/voxel/coarse.ts";
import { voxelMeshSchema } from "../../spaces/voxel/open.ts";
import { voxel, type VoxelSpace } from "../../spaces/voxel/space.ts";
import { tidy } from "../clock.ts";
import { bathMaterials, bathSchema, combined, domainsOf, insideOf } from "../conductor.ts";
import { givenMaterial } from "../monodomain/material.ts";
import type { Method } from "../physics.ts";
import { placeTissues, tissueSchema } from "../tissue.ts";
import { POTENTIAL, voxelMemory } from "../voxel/method.ts";
import { Forward, SAME_TIME } from "./forward.ts";
import { Frames } from "./frames.ts";

const keys = {
  /** The results folder that holds the voltage. */
  from: z.string().min(1),
  mesh: voxelMeshSchema,
  method: z.strictObject({
    space: z.string().optional(),
    coarsening: z.literal([1, 2, 4, 8]).default(1),
    tolerance: z.number().positive().lt(1).default(1e-8),
  }).prefault({}),
  tissue: tissueSchema,
  bath: bathSchema.optional(),
  ecg: ecgSchema.optional(),
};

type Placed = Parameters<typeof placeTissues>[0];

function refuseEnd({ times }: Frames, end: number): void {
  if (end > times[0] && end <= times.at(-1)! + SAME_TIME) return;
  const span = `${brief(times[0], 10)} to ${brief(times.at(-1)!, 10)} ms`;
  throw new InputError(`should be within the stored frames, from ${span}.`, {
    key: ["time", "end"],
  });
}

export const forward: Method<typeof keys> = {
  physics: "forward",
  space: voxel.name,
  keys,

  open(settings, givenStep, context) {
    if (settings.ecg?.medium) {
      throw new InputError("is for a monodomain. Give this one a bath.", {
        key: ["ecg", "medium"],
      });
    }
    const { coarsening, tolerance } = settings.method, bath = bathMaterials(settings.bath);
    const { mesh, tissues, resolved } = placeTissues(
      { ...settings, passive: bath } as Placed,
      context,
      voxel.source,
    );
    using unfinished = new DisposableStack();
    const space = unfinished.use(
      voxel.open(mesh, z.object(voxel.keys).parse({}), context) as VoxelSpace,
    );
    const from = context.path(settings.from),
      points = space.pointsIn(tissues.flatMap(({ tags }) => tags));
    const frames = unfinished.use(new Frames(from, space.mesh, points));
    refuseEnd(frames, (settings as { time?: { end: number } }).time!.end);

    const alongX = !!settings.mesh.box && !mesh.fibres;
    const domains = tissues.map((tissue) =>
      domainsOf(tissue, givenMaterial(tissue, alongX), "a forward run")
    );
    const whole = [...combined(domains, (inside, outside) => inside + outside), ...bath];
    const potential = unfinished.use(
      coarsening > 1
        ? coarsePotential(space.stencil, whole, coarsening, tolerance)
        : space.potential(whole, { held: new Int32Array(0), tolerance }),
    );
    const volumes = space.mass(whole.flatMap(({ tags }) => tags));
    const step = givenStep ?? tidy(frames.times[1] - frames.times[0]);
    const physics = new Forward(
      space,
      { inside: insideOf(space, domains), potential, volumes },
      frames,
      step,
    );
    unfinished.move();
    return [physics, {
      ...settings,
      ...resolved,
      from,
      method: { ...settings.method, space: voxel.name },
    }];
  },

  memory: ({ method }, size) => voxelMemory(size, POTENTIAL / method.coarsening ** size.dimension),
};
