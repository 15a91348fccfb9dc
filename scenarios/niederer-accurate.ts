/**
 * The Niederer slab with all nine activation times within 2% of their limit. The elements are
 * shorter across the fibres, where the wavefront is thinner.
 */
import slab from "./niederer.ts";

export default slab.with({
  mesh: { spacing: "1 0.35 0.375 mm" },
  method: { space: "spectral", degree: 4, quadrature: "gauss", longStep: "0.2 ms" },
  time: { end: "45 ms", step: "0.04 ms" },
});
