/** `scenarios/niederer-accurate.ts` as a user runs it, and on two ranks and two threads. */
import type { Summary } from "rheobase";
import { cellStepTime, type Figure, runScenario, sideBySide } from "../measure.ts";
import { worstError } from "../slab.ts";

const NAME = "niederer-accurate.ts";

export default async function* (): AsyncGenerator<Figure> {
  const rounds: Summary[][] = [];
  let pair = Infinity;
  while (rounds.length < 3) {
    rounds.push([runScenario(NAME, []), runScenario(NAME, [], 2), runScenario(NAME, [], 1, 2)]);
    pair = Math.min(pair, await sideBySide(NAME));
  }
  const [alone, ...shared] = [0, 1, 2].map((k) =>
    rounds.map((round) => round[k]).sort((a, b) => a.seconds.stepping - b.seconds.stepping)[0]
  );
  const error = worstError(Object.values(alone.probes).map(({ activationMs }) => activationMs));
  const cost = 1e3 * alone.seconds.total / cellStepTime("tentusscher-2006-epi", "scalar");
  yield { what: "worst activation error", value: error, unit: "%", most: 2 };
  yield { what: "the whole run, with its results", value: alone.seconds.total, unit: "s" };
  yield { what: "the same in scalar cell steps", value: cost, unit: "million", most: 150 };
  yield { what: "peak memory", value: alone.peakMemoryMb, unit: "MB", most: 1000 };
  for (const { ranks, seconds } of shared) {
    const what = `speed-up of stepping on two ${ranks > 1 ? "ranks" : "threads"}, best over best`;
    yield { what, value: alone.seconds.stepping / seconds.stepping, unit: "times", least: 1.7 };
  }
  const value = 2 * alone.seconds.stepping / pair;
  yield { what: "the machine's own gain, from two separate runs at once", value, unit: "times" };
}
