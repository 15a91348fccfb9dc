/** The bidomain slab at 0.2 mm: its cost with default settings, and its solver's iterations. */
import { cellStepTime, type Figure, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const run = (...settings: string[]) => runSlab(["physics=bidomain", ...settings]);
  const idle = run("mesh.spacing=1 mm", "time.end=0.1 ms");
  const { seconds, steps, unknowns, peakMemoryMb } = run(), nodes = unknowns / 2;
  const whole = 1e9 * seconds.stepping / (steps * nodes);
  yield { what: "node-step", value: whole, unit: "ns" };
  const value = whole / cellStepTime("tentusscher-2006-epi", "scalar");
  yield { what: "node-step, in scalar cell steps", value, unit: "", most: 0.4 };
  const bytes = 2 ** 20 * (peakMemoryMb - idle.peakMemoryMb) / nodes;
  yield { what: "memory", value: bytes, unit: "bytes a node", most: 2500 };
  const { solver } = run("method.tolerance=1e-6", "time.end=20 ms");
  yield { what: "iterations to 1e-6", value: solver.meanIterations, unit: "", most: 8 };
}
