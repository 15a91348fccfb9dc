/** From the command to the end of a run of one step, once the cache is filled. */
import { type Figure, median, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const seconds = Array.from({ length: 6 }, () => {
    const start = performance.now();
    runSlab(["mesh.spacing=0.5 mm", "time.end=0.02 ms"]);
    return (performance.now() - start) / 1000;
  });
  yield {
    what: "one step of the 0.5 mm slab",
    value: median(seconds.slice(1)),
    unit: "s",
    most: 1,
  };
}
