/** Monodomain and bidomain on linear elements, with a choice of time schemes. */
import * as z from "zod";
import { sequentialScheme } from "../../cells/sequential.ts";
import { p1 } from "../../spaces/p1/space.ts";
import { bidomain, bidomainIn } from "../bidomain/method.ts";
import { monodomainIn, steppingKeys } from "../monodomain/method.ts";
import type { TimeScheme } from "../monodomain/scheme.ts";
import type { MeshSize, Method } from "../physics.ts";
import { refuse, splittingKeys, splittingOf, type SplittingSettings } from "./settings.ts";
import { Splitting } from "./splitting.ts";

function timeScheme(settings: SplittingSettings): TimeScheme {
  const { scheme, interpolate, stimulusAt, newtonSteps, kernel } = settings;
  return {
    identity: JSON.stringify([scheme, interpolate, stimulusAt, newtonSteps]),
    open(tissue) {
      const patches = tissue.space.team.comm.rootFirst(() =>
        tissue.patches.map(({ stepper, ...patch }) => ({
          ...patch,
          stepper: stepper.taking(sequentialScheme(stepper.model, stepper.scheme), kernel),
        }))
      );
      return { patches, diffusion: (fields) => new Splitting(tissue, fields, settings) };
    },
  };
}

/** Bytes beyond the staggered scheme's, fitted to measured peaks. */
function extraMemory(own: SplittingSettings | undefined, { dimension, total }: MeshSize): number {
  if (!own) return 0;
  const width = dimension + 1, entries = 2 ** width - 1;
  const slots = /^(linearly|implicit)/.test(own.scheme!) ? 4 * width ** 2 : 0;
  const perElement = own.interpolate === "states" ? 4 * width + 16 + slots : 4;
  return total.nodes * (200 + 70 * entries) + total.elements * perElement;
}

const monodomain = monodomainIn(p1);
const monodomainKeys = {
  ...monodomain.keys,
  method: z.strictObject({ ...steppingKeys, ...splittingKeys }).prefault({}),
};

export const linearMonodomain: Method<typeof monodomainKeys> = {
  ...monodomain,
  keys: monodomainKeys,

  open(settings, givenStep, context) {
    const own = splittingOf(settings.method), { mass = "lumped", tolerance } = settings.method;
    refuse({ tolerance: !own && !!tolerance && "is for a first-order method.scheme." });
    const chosen = { ...settings, method: own ?? { ...settings.method, mass } };
    return monodomainIn(p1, undefined, own && timeScheme(own)).open(chosen, givenStep, context);
  },

  memory(settings, size, context) {
    const own = splittingOf(settings.method),
      method = { mass: "lumped" as const, ...settings.method };
    return monodomain.memory({ ...settings, method: own ?? method }, size, context) +
      extraMemory(own, size);
  },
};

const bidomainKeys = {
  ...bidomain.keys,
  method: z.strictObject({ ...splittingKeys, ...bidomain.keys.method.unwrap().shape }).prefault({}),
};

export const linearBidomain: Method<typeof bidomainKeys> = {
  ...bidomain,
  keys: bidomainKeys,

  open(settings, givenStep, context) {
    const own = splittingOf(settings.method), { mass = "lumped", solve } = settings.method;
    refuse({
      mass: !own && mass !== "lumped" &&
        "of a bidomain is lumped, but in a first-order method.scheme.",
      solve: !!own && solve === "coupled" && `cannot be coupled with scheme: ${own.scheme}.`,
    });
    const chosen = { ...settings, method: { ...settings.method, ...own } };
    return bidomainIn(p1, { mass: own?.mass ?? mass }, own && timeScheme(own))
      .open(chosen, givenStep, context);
  },

  memory: (settings, size, context) =>
    bidomain.memory(settings, size, context) + extraMemory(splittingOf(settings.method), size),
};
