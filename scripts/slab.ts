/** The Niederer slab until its last probe activates, here and in Finitewave. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Changes, type ScenarioData, Simulation } from "rheobase";
import slab from "../scenarios/niederer.ts";
import { exists } from "../src/input/files.ts";
import { output } from "../src/native/compiler.ts";
import { point } from "../src/scenario/quantities.ts";

export const FINITEWAVE = "0.9.3";
/** In ms, from P1 to P9. `docs/verification.md` gives their source. */
const LIMITS = [1.22, 26.4, 31.6, 41.3, 8.24, 27.8, 32.8, 42.3, 19.55];
const LATEST = 200;

export interface Attempt {
  nodes: number;
  /** On one core, without compilation or output. Finitewave's set-up is left out too. */
  seconds: number;
  activations: (number | null)[];
}

/** In percent; infinite if a probe never activated. */
export function worstError(activations: Attempt["activations"]): number {
  return 100 *
    Math.max(...LIMITS.map((limit, k) => Math.abs((activations[k] ?? Infinity) / limit - 1)));
}

export async function inRheobase(changes: Changes<ScenarioData>): Promise<Attempt> {
  const open = () => Simulation.open(slab.with(changes), { quiet: true });
  // This fills the cache.
  (await open())[Symbol.dispose]();
  const started = performance.now();
  using sim = await open();
  const times = () => Object.keys(slab.data.probes!).map((name) => sim.probe(name).activationMs);
  while (times().includes(null) && sim.time < LATEST) sim.advance("1 ms");
  const seconds = (performance.now() - started) / 1000;
  return { nodes: sim.summary().unknowns, seconds, activations: times() };
}

/** A Python that has Finitewave, which pip installs in the cache folder. */
function python(): string {
  const folder = join(Deno.env.get("RHEOBASE_CACHE")!, `finitewave-${FINITEWAVE}`);
  const interpreter = join(folder, "bin/python"), mark = join(folder, "complete");
  if (exists(mark)) return interpreter;
  console.error(`rheobase: installing Finitewave ${FINITEWAVE} in ${folder}`);
  output(["python3", "-m", "venv", "--clear", folder]);
  output([interpreter, "-m", "pip", "install", "--quiet", `finitewave==${FINITEWAVE}`]);
  Deno.writeTextFileSync(mark, "");
  return interpreter;
}

/** With a spacing in mm and a step in ms. */
export function inFinitewave(spacing: number, step: number): Attempt {
  const script = fileURLToPath(new URL("finitewave_slab.py", import.meta.url));
  const probes = Object.values(slab.data.probes!).map((place) => point.parse(place));
  const args = [spacing, step, LATEST, probes].map((value) => JSON.stringify(value));
  return JSON.parse(output([python(), script, ...args]).split("\n").at(-1)!);
}
