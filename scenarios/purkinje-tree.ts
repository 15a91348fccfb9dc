/** A fractal Purkinje tree with loops, grown in a left ventricle and paced at its root. */
import { scenario } from "rheobase";

export default scenario({
  physics: "purkinje",
  purkinje: {
    network: {
      tree: { mesh: { ventricle: {} }, ventricle: "left", density: "medium", loops: 0.2 },
    },
    cell: "difrancesco-noble-1985",
    velocity: "3.5 m/s",
    pacing: { current: "100 uA/uF", duration: "1 ms" },
  },
  time: { end: "60 ms" },
  probes: { bundle: "-25 0 -15 mm", fork: "-22.5 0 -41 mm" },
  output: { every: "2 ms", also: ["vtu"] },
});
