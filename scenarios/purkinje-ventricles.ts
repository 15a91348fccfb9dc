/**
 * The ventricles of `ventricles.ts`, activated through a fractal tree in each cavity. That muscle
 * conducts more than real muscle does, so the fibres are thicker too, or it would drain them.
 */
import ventricles from "./ventricles.ts";

export default ventricles.with({
  stimuli: [],
  purkinje: {
    network: [{ tree: { ventricle: "left" } }, { tree: { ventricle: "right" } }],
    cell: "stewart-2009",
    radius: "1.5 mm",
    velocity: "3 m/s",
    pacing: { current: "100 uA/uF", duration: "1 ms" },
    junctions: { resistance: "0.1 kohm", radius: "2 mm" },
    probes: { leftBundle: "-25 0 -15 mm", rightBundle: "-35 0 -15 mm" },
  },
  time: { end: "60 ms" },
});
