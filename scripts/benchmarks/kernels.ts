/** The vector cell step against the scalar one, for each built-in model of eight or more states. */
import { builtInModels, loadModel } from "../../src/cells/load.ts";
import { cellStepTime, type Figure, median } from "../measure.ts";

export default function* (): Generator<Figure> {
  for (const name of builtInModels().filter((name) => loadModel(name).states.length >= 8)) {
    const rounds = [1, 2, 3].map(() => ({
      vector: cellStepTime(name, "vector"),
      scalar: cellStepTime(name, "scalar", 256),
    }));
    yield { what: `${name}, vector step`, value: median(rounds.map((r) => r.vector)), unit: "ns" };
    const value = median(rounds.map(({ vector, scalar }) => scalar / vector));
    yield { what: `${name}, times faster than scalar`, value, unit: "", least: 8 };
  }
}
