/** From a scenario's mesh and tissues to patches of muscle, and the fixed mesh that takes the results. */
import type { Kernel } from "../../cells/stepper.ts";
import { InputError } from "../../input/error.ts";
import { refuseSize } from "../../mesh/size.ts";
import type { Context } from "../../scenario/context.ts";
import { Directions } from "../../spaces/forest/conductivity.ts";
import { drawingOf } from "../../spaces/forest/drawing.ts";
import { loops } from "../../spaces/forest/loops.ts";
import { p1 } from "../../spaces/p1/space.ts";
import type { Axes, Material } from "../../spaces/space.ts";
import { domainsOf } from "../conductor.ts";
import type { Cable } from "../monodomain/cable.ts";
import { materialOf } from "../monodomain/material.ts";
import { patchOf } from "../patch.ts";
import { chooseStep } from "../step.ts";
import type { Tissue } from "../tissue.ts";
import { type Body, placePatches, refuseBranches, refusePieces } from "./patches.ts";
import type { Muscle } from "./problem.ts";

/** What a method on a forest is like. */
export interface Needs {
  /** By level, the elements along the side of a patch. */
  sides: number[];
  outputLevel: number;
  kernel: Kernel;
  mortar: boolean;
  bidomain: boolean;
  /** The setting that makes it of first order in time, if one does. */
  firstOrder?: string;
  /** Whether its cells are stable at any step. */
  implicit?: boolean;
}

const fault = (key: PropertyKey[], problem: string) => new InputError(problem, { key });

function refuseTissue({ holders, key, settings }: Tissue, { firstOrder }: Needs): void {
  if (holders.size > 0) {
    throw fault(
      key,
      "has values for each node, which a mesh that adapts cannot keep. Use regions.",
    );
  }
  if (settings.velocity !== undefined && firstOrder) {
    throw fault([...key, "velocity"], `is calibrated at second order, and ${firstOrder}.`);
  }
}

/** `resolved` is the body with nothing left to choose. Collective. */
export function openMuscles(
  given: Body,
  givenStep: number | undefined,
  needs: Needs,
  context: Context,
) {
  const { comm } = context, { bidomain, sides } = needs, drawn = sides[needs.outputLevel];
  if (!drawn) {
    throw fault(
      ["method", "outputLevel"],
      `should be at most ${sides.length - 1}, the last level.`,
    );
  }
  comm.rootFirst(loops);
  const { patches, rule, tissues, mesh } = placePatches(given, sides, context);
  const { count, dimension } = patches, nodes = count * drawn ** dimension;
  tissues.forEach((tissue) => refuseTissue(tissue, needs));
  if (needs.mortar) refuseBranches(patches);
  const elements = nodes * [1, 1, 2, 6][dimension];
  refuseSize(comm, dimension, { nodes, elements }, mesh.file ? "file" : "spacing");
  const drawing = drawingOf(patches, drawn);
  if (bidomain) refusePieces(drawing.mesh);
  const none = { mesh: drawing.mesh, pointsIn: () => new Int32Array(0) };
  const cells = tissues.map((tissue) => patchOf(tissue, none, mesh, needs.kernel, context));
  const limits = cells.map(({ stepper }) =>
    needs.implicit ? { model: stepper.model, longestStep: Infinity } : stepper
  );
  const step = chooseStep(givenStep, limits, context.warn);
  // On a cable, the finest level is linear elements with consistent mass.
  const openSpace: Cable["openSpace"] = (line, team) => p1.open(line, { mass: "consistent" }, team);
  const spacing = (material: Material) =>
    new Directions(dimension, material, rule).widths(patches).map((width) =>
      width / sides.at(-1)!
    ) as Axes;
  const muscles = tissues.map((tissue, k): Muscle => {
    const { stepper } = cells[k];
    const cable = {
      stepper,
      step: Math.min(step, stepper.longestStep),
      method: "forest",
      openSpace,
    };
    const material = materialOf(tissue, { spacing }, !!mesh.box && !rule, cable, context);
    const domains = bidomain && domainsOf(tissue, material, "a bidomain");
    const conductivities = domains
      ? [domains.inside, domains.inside.map((own, axis) => own + domains.outside[axis]) as Axes]
      : [material.conductivity];
    return {
      cells: cells[k],
      directions: new Directions(dimension, material, rule),
      conductivities,
    };
  });
  const listed = tissues.map(({ settings }) => settings);
  const resolved: Body = { mesh, tissue: Array.isArray(given.tissue) ? listed : listed[0] };
  return { patches, drawing, muscles, step, resolved };
}
