/** The meshes and tissues of Africa et al. (2023), J Comput Phys 478:111984. */
import { scenario, type ScenarioData } from "rheobase";
import { type Blocks, gridBlocks } from "../../../src/mesh/blocks/blocks.ts";
import type { Mesh } from "../../../src/mesh/mesh.ts";
import { meshSchema, openMesh } from "../../../src/mesh/open.ts";
import { Comm } from "../../../src/native/comm.ts";
import type { Context } from "../../../src/scenario/context.ts";
import type { Material } from "../../../src/spaces/space.ts";
import { SpectralElements, type SpectralSettings } from "../../../src/spaces/spectral/space.ts";

export const DEGREES = [1, 2, 3, 4];
export const QUADRATURES = ["gauss", "lobatto"] as const;

/** The paper's diffusivities in mm²/ms, with the mesh's own fibres and sheets. */
export const MUSCLE: Material = {
  tags: [0],
  key: [],
  capacity: 1,
  conductivity: [0.07643, 0.03494, 0.01125],
};
export const STRAIGHT: Material = { ...MUSCLE, fibre: [1, 0, 0], sheet: [0, 1, 0] };

function contextOf(threads = 1): Context {
  return { comm: Comm.world(), threads, path: (path) => path, warn() {} };
}

/** In a solid the fibres turn by 120° from bottom to top. Collective. */
export function boxOf(lengths: number[], cells: number[]): Mesh {
  const spacing = lengths.map((length, axis) => length / cells[axis]);
  const settings = {
    box: `${lengths.join(" ")} mm`,
    spacing: `${spacing.join(" ")} mm`,
    ...lengths.length === 3 && { fibreRule: {} },
  };
  return openMesh(meshSchema.parse(settings), contextOf())[0];
}

/** Collective. */
export function spaceOn(
  mesh: Mesh,
  settings: Partial<SpectralSettings>,
  threads = 1,
): SpectralElements {
  const usual = { degree: 4, quadrature: "gauss", refine: 0, preconditioner: "jacobi" } as const;
  return new SpectralElements(mesh, { ...usual, ...settings }, contextOf(threads));
}

/** From −1 to 1, and the same on every rank. */
export function noise(seed: number): number {
  return 43758.5453 * Math.sin(12.9898 * seed + 1) % 1;
}

/**
 * A box of unit cells whose inner nodes are moved and numbered out of order, and whose hexahedra
 * are turned and mirrored in all 48 ways. Collective.
 */
export function scrambledBox(cells: number[]): Mesh {
  const box = boxOf(cells, cells), grid = gridBlocks(box.comm, { lengths: cells, cells }, 1);
  const orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
  const blocks: Blocks = { ...grid, corners: grid.corners.slice(), points: grid.points.slice() };
  const numbers = Array.from({ length: grid.total.nodes }, (_, k) => k).sort((a, b) =>
    noise(a) - noise(b)
  );
  blocks.corners.forEach((_, k) => {
    const way = 11 * grid.ids[k >> 3] % 48, bits = (k ^ way) & 7;
    const from = (k & ~7) +
      orders[way >> 3].reduce((sum, to, axis) => sum + ((bits >> axis & 1) << to), 0);
    blocks.corners[k] = numbers[grid.corners[from]];
    cells.forEach((length, axis) => {
      const x = grid.points[3 * from + axis], move = 0.15 * noise(3 * grid.corners[from] + axis);
      blocks.points[3 * k + axis] = x > 0 && x < length ? x + move : x;
    });
  });
  return { ...box, blocks: { read: () => blocks } };
}

/** With χ Cm = 1 µF/mm³, conductivities in S/m are the paper's diffusivities. */
export const paperTissue = scenario(
  {
    physics: "monodomain",
    mesh: { box: "20 7 3 mm", spacing: "0.25 mm" },
    method: { space: "spectral", scheme: "bdf2", quadrature: "gauss" },
    tissue: {
      cell: "tentusscher-2006-epi",
      conductivity: { along: "0.07643 S/m", across: "0.03494 S/m", normal: "0.01125 S/m" },
      fibre: [1, 0, 0],
      sheet: [0, 1, 0],
      surfaceToVolume: "100 /mm",
      capacitance: "1 uF/cm2",
    },
    stimuli: [{
      box: { from: "0 0 0 mm", to: "1.5 1.5 1.5 mm" },
      current: "15 uA/uF",
      duration: "3 ms",
    }],
    activation: { threshold: "0 mV" },
    time: { end: "200 ms", step: "0.1 ms" },
  } satisfies ScenarioData,
);
