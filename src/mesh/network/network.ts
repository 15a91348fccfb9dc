/** A network of fibres, such as the Purkinje system. It is small, so every rank holds all of it. */
export interface Network {
  /** Three coordinates for each node, in mm. */
  points: Float64Array;
  /** Two nodes for each edge. They may form loops, and several pieces. */
  edges: Int32Array;
  /** For each edge, in mm, where its source gives them. */
  radii?: Float64Array;
}
