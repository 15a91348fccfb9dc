/** From `method.twoMesh` to the cells of both meshes. */
import {
  inwardPeaks,
  slowStiffness,
  splitCurrents,
  splitScheme,
  type Stepping,
} from "../../cells/fast.ts";
import { changedDefinition } from "../../cells/settings.ts";
import type { Kernel } from "../../cells/stepper.ts";
import { brief, InputError } from "../../input/error.ts";
import type { MeshSettings } from "../../mesh/open.ts";
import type { Context } from "../../scenario/context.ts";
import { tidy } from "../clock.ts";
import type { Membrane, Patch } from "../membrane.ts";
import type { PlacedTissue } from "../monodomain/scheme.ts";
import type { MeshSize } from "../physics.ts";
import { loadTissues, type Tissue } from "../tissue.ts";
import { type SplitPatch, TwoMeshMembrane } from "./membrane.ts";
import { keyOf, nestingOf, type TwoMeshSettings } from "./settings.ts";

/** The slow currents may depolarise by this share of what the fast ones do, without a warning. */
const MINOR = 0.25;

export interface CellChoices {
  stepping: Stepping;
  kernel: Kernel;
}

function splitPatch(
  { settings, key }: Tissue,
  patch: Patch,
  names: string[] | undefined,
  { stepping, kernel, slowStep }: CellChoices & { slowStep?: number },
  warn: Context["warn"],
): [SplitPatch, string[]] {
  const { stepper } = patch,
    { model } = stepper,
    { definition, hints } = changedDefinition(settings, key);
  const currents = splitCurrents(definition, hints, names, keyOf("fast"));
  const longest = 2 / slowStiffness(model, currents), [fast, slow] = inwardPeaks(model, currents);
  if (slowStep && longest > 0 && slowStep >= longest) {
    const problem = `should be below ${
      brief(longest, 2)
    } ms, or ${model.name} is unstable at rest.`;
    throw new InputError(problem, { key: keyOf("slowStep") });
  }
  if (slow > MINOR * fast) {
    warn(
      `In ${model.name}, the currents that are left on the coarse mesh raise the voltage by up to ` +
        `${brief(slow, 2)} mV/ms, and ${currents.names.join(" and ")} by ${brief(fast, 2)}. ` +
        "The wave's speed will be off: list the largest under method.twoMesh.fast.",
    );
  }
  const split = splitScheme(model, stepper.scheme, currents, stepping);
  const fine = stepper.taking(split.fine, kernel, split.voltage);
  const varying = [...patch.varying ?? []].flatMap(([k, values]): [number, Float64Array][] => {
    const own = fine.model.states.findIndex(({ symbol }) => symbol === model.states[k].symbol);
    return own > 0 ? [[own, values]] : [];
  });
  return [{
    fine: { ...patch, stepper: fine, varying: new Map(varying) },
    coarse: { ...patch, stepper: stepper.taking(split.coarse, kernel) },
    shared: split.shared,
  }, currents.names];
}

/** The names for each tissue. */
function namesFor(count: number, fast: TwoMeshSettings["fast"]): (string[] | undefined)[] {
  if (!Array.isArray(fast?.[0])) return Array(count).fill(fast && [fast].flat());
  if (fast.length === count) return fast as string[][];
  const problem = `has ${fast.length} lists, but should have one for each of ${count} tissues.`;
  throw new InputError(problem, { key: keyOf("fast") });
}

/** What makes the membrane, once; and the settings with nothing left to choose. Collective. */
export function twoMeshes(
  { space, tissues, patches, step, resolved }: PlacedTissue,
  given: TwoMeshSettings,
  choices: CellChoices,
  context: Context,
): [() => Membrane, TwoMeshSettings] {
  const [nesting, ratio] = nestingOf(space.mesh, resolved.mesh, given, context);
  const steps = Math.max(1, Math.floor((given.slowStep ?? step) / step + 1e-6));
  const slowStep = steps > 1 ? tidy(steps * step) : undefined;
  const names = namesFor(tissues.length, given.fast);
  const split = context.comm.rootFirst(() =>
    tissues.map((tissue, k) =>
      splitPatch(tissue, patches[k], names[k], { ...choices, slowStep }, context.warn)
    )
  );
  const fast = split.length === 1 ? split[0][1] : split.map(([, found]) => found);
  return [
    () => new TwoMeshMembrane(space, split.map(([parts]) => parts), nesting(), slowStep),
    { ...given, ...ratio, fast, slowStep: slowStep ?? step },
  ];
}

/** Bytes at a fine node: some gates, what is interpolated, and the links for that. */
const FINE_BYTES = 64;

/** What two meshes change in the estimate for one, in bytes. */
export function twoMeshMemory(
  { mesh, method: { twoMesh }, tissue }: {
    mesh: MeshSettings;
    method: { twoMesh?: TwoMeshSettings };
    tissue: Parameters<typeof loadTissues>[0];
  },
  { dimension, total }: MeshSize,
  context: Context,
): number {
  if (!twoMesh) return 0;
  const states = Math.max(...loadTissues(tissue, context).map(({ model }) => model.states.length));
  const halved = 2 ** (mesh.refine ?? 0), { spacing } = twoMesh;
  const ratio = twoMesh.ratio ??
    (spacing ? spacing[0] / (mesh.spacing?.[0] ?? spacing[0]) : 1) * halved;
  return total.nodes * (FINE_BYTES + 8 * states * (ratio ** -dimension - 1));
}
