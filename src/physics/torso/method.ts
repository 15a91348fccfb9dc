/** The bidomain on voxels, as a scenario reaches it. */
import { InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import { Body } from "../../spaces/composite/body/body.ts";
import { SOLVER_PHASES } from "../../spaces/composite/cycle.ts";
import { checkFidelity } from "../../spaces/composite/fidelity.ts";
import { Heart } from "../../spaces/composite/heart.ts";
import { loops } from "../../spaces/composite/loops.ts";
import { openComposite } from "../../spaces/composite/open.ts";
import { CompositePotential } from "../../spaces/composite/potential.ts";
import { System } from "../../spaces/composite/system.ts";
import { bathMaterials, combined } from "../conductor.ts";
import { offloadOf } from "../offload.ts";
import { patchOf } from "../patch.ts";
import { Phases } from "../phases.ts";
import type { Method } from "../physics.ts";
import { loadTissues } from "../tissue.ts";
import { Contacts } from "./contacts.ts";
import { sampleOf } from "./extracellular.ts";
import { prepareFibres } from "./fibres.ts";
import { Myocardium } from "./myocardium.ts";
import { domainsOn, placeInBody } from "./regions.ts";
import { keys, type TorsoSettings } from "./settings.ts";
import { chooseSteps, stableStep } from "./steps.ts";
import { Torso } from "./torso.ts";

/** Fitted to measured peaks: bytes for a node of either box, and for one of the heart. */
const BOX_BYTES = 500, HEART_BYTES = 1000;
/** What set-up leaves on each rank's heap. */
const RANK_BYTES = 120e6;

function build(
  settings: TorsoSettings,
  givenStep: number | undefined,
  context: Context,
  resources: DisposableStack,
  choose: typeof chooseSteps,
): [Torso, TorsoSettings] {
  const { comm, threads } = context, { method, ecg } = settings;
  const bath = bathMaterials(settings.bath), loaded = loadTissues(settings.tissue, context);
  const body = new Body(settings.mesh, context);
  const { tissues, tags } = placeInBody(body, loaded, bath, context);
  const [composite, fineBox] = openComposite({ comm, threads, resources }, body, tags, method);
  checkFidelity(composite, body, tags.tags, context.warn);
  const contacts = new Contacts(composite, settings.electrodes, tags, context);
  const leads = Object.entries(ecg?.electrodes ?? {})
    .map(([name, position]) => sampleOf(composite, position, ["ecg", "electrodes", name]));

  const heart = new Heart(composite.fine, tags.heart, settings.mesh.partition);
  const forCells = { ...context, resources, offload: resources.use(offloadOf(method, comm)) };
  const patches = tissues.map((tissue) => patchOf(tissue, heart, {}, method.kernel, context));
  const fibres = settings.purkinje &&
    prepareFibres(settings.purkinje, body.settings, method.kernel, forCells);
  const steppers = [...patches, ...fibres ? [fibres] : []].map(({ stepper }) => stepper);
  const listed = tissues.map((tissue) => tissue.settings), bound = stableStep(listed, body.side);
  const steps = choose({ ...method, step: givenStep }, bound, steppers, context.warn);
  const domains = tissues.map((tissue, k) => domainsOn(body.side, tissue, patches[k], context));
  const myocardium = new Myocardium(heart, domains, patches, steps, forCells);
  const network = fibres?.finish(myocardium, steps, method.solver === "multigrid");
  const purkinje = network?.purkinje;

  const materials = [...combined(domains, (inside, outside) => inside + outside), ...bath];
  const tensors = comm.agree(() => ({
    fine: composite.fine.tensors(materials),
    coarse: composite.coarse.tensors(bath),
  }));
  const phases = new Phases("reaction", "diffusion", "purkinje", "potential", ...SOLVER_PHASES);
  const system = new System(composite, tensors, contacts.held, purkinje?.reduced);
  const solver = new CompositePotential(system, method, phases);
  const conductor = { myocardium, purkinje, contacts, solver, leads };
  const { step: _, ...intervals } = steps;
  return [new Torso(conductor, Object.keys(ecg?.electrodes ?? {}), steps, phases), {
    ...settings,
    mesh: body.settings,
    method: { ...method, fineBox, ...intervals },
    tissue: Array.isArray(settings.tissue) ? listed : listed[0],
    purkinje: network?.settings,
  }];
}

/** As `Method.open`, with a choice of how the steps are chosen. Collective. */
export function openTorso(
  settings: TorsoSettings,
  step: number | undefined,
  context: Context,
  choose = chooseSteps,
): [Torso, TorsoSettings] {
  if (settings.ecg?.medium) {
    throw new InputError("is for a monodomain. Give this one a bath.", { key: ["ecg", "medium"] });
  }
  context.comm.rootFirst(loops);
  const resources = new DisposableStack();
  try {
    return build(settings, step, context, resources, choose);
  } catch (error) {
    resources.dispose();
    throw error;
  }
}

export const torso: Method<typeof keys> = {
  physics: "bidomain",
  space: "composite",
  keys,
  open: openTorso,

  memory({ mesh, method: { fineBox, ratio }, tissue }, { total }, context) {
    // Without a box, it was the one that `total` counts which could not be set up.
    if (!fineBox) return total.nodes * BOX_BYTES;
    const body = new Body(mesh, context), { min, max } = body.bounds();
    const nodes = (from: number[], to: number[], side: number): number =>
      to.reduce((product, end, axis) => product * ((end - from[axis]) / side + 1), 1);
    const states = Math.max(
      ...loadTissues(tissue, context).map(({ model }) => model.states.length),
    );
    const boxes = nodes(fineBox.from, fineBox.to, body.side) + nodes(min, max, ratio * body.side);
    return boxes * BOX_BYTES + total.nodes * (HEART_BYTES + 8 * states) +
      context.comm.size * RANK_BYTES;
  },
};
