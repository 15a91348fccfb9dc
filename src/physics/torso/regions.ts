/** What the tags of a body of voxels are made of. */
import { InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import type { Body } from "../../spaces/composite/body/body.ts";
import { p1 } from "../../spaces/p1/space.ts";
import type { Axes, Material } from "../../spaces/space.ts";
import { type Domains, domainsOf } from "../conductor.ts";
import type { Patch } from "../membrane.ts";
import type { Cable } from "../monodomain/cable.ts";
import { materialOf } from "../monodomain/material.ts";
import { chooseStep } from "../step.ts";
import { assignTags, type Tissue } from "../tissue.ts";

function refuseUnfit({ settings, key, holders }: Omit<Tissue, "tags">): void {
  if (settings.intracellular === undefined || settings.extracellular === undefined) {
    throw new InputError("needs intracellular and extracellular for a bidomain.", { key });
  }
  if (holders.size === 0) return;
  throw new InputError(
    "has values for the nodes of a mesh, which voxels do not keep. Give each region its own.",
    { key },
  );
}

/** The tissues with their tags; and the tags of the heart, and of all that conducts. */
export function placeInBody(
  body: Body,
  loaded: Omit<Tissue, "tags">[],
  bath: Material[],
  { warn }: Context,
): { tissues: Tissue[]; tags: Record<"heart" | "tags", number[]> } {
  loaded.forEach(refuseUnfit);
  const tissues = assignTags(loaded, bath, body.tags), heart = tissues.flatMap(({ tags }) => tags);
  const tags = [...heart, ...bath.flatMap(({ tags }) => tags)];
  const rest = body.tags.filter((tag) => !tags.includes(tag));
  if (rest.length) {
    warn(`Voxels tagged ${rest.join(", ")} are in no tissue or bath, and left as air.`);
  }
  return { tissues, tags: { heart, tags } };
}

/**
 * Warns if the voxels are too coarse for the wavefront. Along an axis, a plane wave on them is that
 * of a cable of linear elements. Collective.
 */
export function domainsOn(
  side: number,
  tissue: Tissue,
  { stepper }: Patch,
  context: Context,
): Domains {
  const cable: Omit<Cable, "spacing"> = {
    stepper,
    step: chooseStep(undefined, [stepper], context.warn),
    method: JSON.stringify([p1.name, [["mass", "lumped"]]]),
    openSpace: (mesh, team) => p1.open(mesh, { mass: "lumped" }, team),
  };
  const spacing = (): Axes => [side, side, side];
  return domainsOf(tissue, materialOf(tissue, { spacing }, false, cable, context), "a bidomain");
}
