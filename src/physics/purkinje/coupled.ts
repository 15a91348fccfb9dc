/** The `purkinje` key of a tissue's scenario: a network that is coupled to the muscle both ways. */
import type * as z from "zod";
import type { CellStepper, Kernel } from "../../cells/stepper.ts";
import { InputError } from "../../input/error.ts";
import type { Network } from "../../mesh/network/network.ts";
import type { MeshSettings } from "../../mesh/open.ts";
import type { Context } from "../../scenario/context.ts";
import { samplesOf } from "../../spaces/samples.ts";
import { Monodomain } from "../monodomain/monodomain.ts";
import type { Log, Method, Part, Physics, PhysicsState } from "../physics.ts";
import { chooseStep } from "../step.ts";
import { captureWatch } from "./capture.ts";
import type { Conduction } from "./conduction.ts";
import { NetworkDomain } from "./domain.ts";
import { Junctions } from "./junctions.ts";
import { networkMemory, openConduction } from "./open.ts";
import { coupledSchema, type CoupledSettings } from "./settings.ts";
import { stimulate } from "./stimuli.ts";

const ownKeys = { purkinje: coupledSchema.optional() };

/** What is read of the tissue's own settings. */
interface TissueSettings {
  purkinje?: CoupledSettings;
  mesh?: MeshSettings;
  method?: { kernel?: Kernel };
}

/** The elements of each network that has been opened, by its resolved settings. */
const sizes = new WeakMap<CoupledSettings, number>();

/** The voltage at the network's probes, and the current into the muscle. */
function logOf(conduction: Conduction, domain: NetworkDomain, { probes }: CoupledSettings): Log {
  const key = ["purkinje", "probes"], { voltage, outflow } = conduction;
  domain.refuseStray(probes, key);
  const samples = samplesOf(domain, probes, key);
  return {
    columns: [...[...samples.keys()].map((name) => `${name}_mV`), "junctions_uA"],
    read() {
      const parts = Float64Array.from(
        samples.values(),
        ({ points, weights }) => weights.reduce((sum, w, k) => sum + w * voltage[points[k]], 0),
      );
      return [...domain.team.comm.reduce("sum", parts), outflow.reduce((sum, i) => sum + i)];
    },
  };
}

/** Steps the network within each of the tissue's steps, from the muscle's voltage at its start. */
function exchangeCurrents(
  tissue: Monodomain,
  conduction: Conduction,
  junctions: Junctions,
  { warn }: Context,
): void {
  const { phases } = tissue, atRest = junctions.average(tissue.voltage, conduction.outside).slice();
  const watch = captureWatch(conduction, atRest, warn);
  const timers = { phases, reaction: "networkReaction", diffusion: "networkDiffusion" };
  phases.add(timers.reaction, timers.diffusion);
  tissue.sources.push((time, step) => {
    const outside = junctions.average(tissue.voltage, conduction.outside);
    phases.lap("diffusion");
    // The muscle's own failure is the one to report, so it must not reach the network.
    if (!outside.every(Number.isFinite)) return;
    conduction.advance(time, step, timers);
    junctions.inject(conduction.outflow, tissue.rate);
    watch(time);
  });
}

/** Makes the network one of the physics' parts. All else about it stays as its class has it. */
function adopt(physics: Physics, conduction: Conduction, { mesh }: NetworkDomain, log: Log): void {
  const { advance, save, restore, [Symbol.dispose]: dispose } = physics;
  const { voltage, rate } = conduction;
  const part: Part = { mesh, membrane: { voltage, rate }, snapshot: () => ({ voltage }) };
  Object.assign(physics, {
    unknowns: physics.unknowns + conduction.unknowns.length,
    parts: { ...physics.parts, purkinje: part },
    logs: { ...physics.logs, purkinje: log },
    advance(...args: Parameters<Physics["advance"]>): void {
      try {
        advance.apply(physics, args);
      } finally {
        conduction.ghosts.checkFinite();
      }
    },
    save(deferring?: boolean): PhysicsState {
      const own = save.call(physics, deferring), { numbers, tables } = conduction.save();
      return {
        ...own,
        numbers: { ...own.numbers, ...numbers },
        tables: { ...own.tables, ...tables },
      };
    },
    restore(state: PhysicsState): void {
      restore.call(physics, state);
      conduction.restore(state);
    },
    [Symbol.dispose](): void {
      conduction[Symbol.dispose]();
      dispose.call(physics);
    },
  });
}

/** Returns the network's settings with nothing left to choose. Collective. */
function couple(physics: Physics, settings: TissueSettings, context: Context): CoupledSettings {
  if (!(physics instanceof Monodomain)) {
    throw new InputError("cannot be coupled to this method.", { key: ["purkinje"] });
  }
  const given = settings.purkinje!, { step } = physics.clock;
  const muscle = { mesh: physics.space.mesh, capacitances: physics.capacitances(), step };
  let junctions!: Junctions;
  const [conduction, resolved] = openConduction(given, {
    kernel: settings.method?.kernel ?? "vector",
    offload: physics.offload,
    mesh: settings.mesh,
    stepping: (stepper: CellStepper) => [
      step,
      Math.ceil(step / chooseStep(undefined, [stepper], context.warn) - 1e-9),
    ],
    outlets: (network: Network) =>
      junctions = new Junctions(network, given.junctions, muscle, context),
  }, context);
  const domain = new NetworkDomain(conduction.layout, context);
  adopt(physics, conduction, domain, logOf(conduction, domain, given));
  exchangeCurrents(physics, conduction, junctions, context);
  resolved.stimuli = given.stimuli.map((stimulus, index) =>
    stimulate(conduction, domain, stimulus, ["purkinje", "stimuli", index], context)
  );
  sizes.set(resolved, domain.mesh.total.elements);
  return resolved;
}

/** A tissue's method with the `purkinje` key added. Its physics must extend `Monodomain`. */
export function withPurkinje<Keys extends z.ZodRawShape>(
  method: Method<Keys>,
): Method<Keys & typeof ownKeys> {
  type Inner = z.output<z.ZodObject<Keys>>;
  type Outer = z.output<z.ZodObject<Keys & typeof ownKeys>>;
  return {
    ...method,
    keys: { ...method.keys, ...ownKeys },

    open(settings, givenStep, context) {
      const [physics, resolved] = method.open(settings as Inner, givenStep, context);
      const whole = { ...settings, ...resolved } as TissueSettings;
      try {
        if (whole.purkinje) whole.purkinje = couple(physics, whole, context);
        return [physics, whole as Outer];
      } catch (error) {
        physics[Symbol.dispose]();
        throw error;
      }
    },

    memory(settings, size, context) {
      const { purkinje } = settings as TissueSettings;
      const own = purkinje ? networkMemory(sizes.get(purkinje) ?? 0, purkinje, context) : 0;
      return method.memory(settings as Inner, size, context) + own;
    },
  };
}
