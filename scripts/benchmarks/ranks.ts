/** Two ranks against one, on the first 8 ms of the 0.1 mm slab. */
import { bestSpeedUp, type Figure, FIXED_STEP, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const settings = ["mesh.spacing=0.1 mm", "time.end=8 ms", FIXED_STEP];
  const value = bestSpeedUp(5, (ranks) => runSlab(settings, ranks));
  yield { what: "speed-up of stepping", value, unit: "times", least: 1.7 };
}
