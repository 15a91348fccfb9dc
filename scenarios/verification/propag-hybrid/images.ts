/** Images to run on, written as NIfTI files. */
import { join } from "node:path";
import { Comm } from "../../../src/native/comm.ts";

/** A voxel's label and fibre, or nothing where it is void. */
export type Filling = (
  i: number,
  j: number,
  k: number,
) => [label: number, fibre: number[]] | undefined;

const HEADER = 352;

/** A NIfTI-1 file of labels, or of vectors. Its lowest corner is at the origin, and it is in mm. */
export function nifti(
  sizes: number[],
  sides: number[],
  values: Uint8Array | Float32Array,
): Uint8Array {
  const bytes = new Uint8Array(HEADER + values.byteLength), view = new DataView(bytes.buffer);
  const isLabels = values instanceof Uint8Array;
  const shorts = (at: number, all: number[]) =>
    all.forEach((x, k) => view.setInt16(at + 2 * k, x, true));
  const floats = (at: number, all: number[]) =>
    all.forEach((x, k) => view.setFloat32(at + 4 * k, x, true));
  view.setInt32(0, HEADER - 4, true);
  shorts(40, [isLabels ? 3 : 5, ...sizes, 1, isLabels ? 1 : 3, 1, 1]);
  shorts(70, isLabels ? [2, 8] : [16, 32]);
  floats(76, [1, ...sides.map(Math.abs)]);
  floats(108, [HEADER]);
  bytes[123] = 2;
  shorts(254, [1]);
  floats(280, sides.flatMap((side, axis) => [0, 0, 0, side / 2].with(axis, side)));
  bytes.set(new TextEncoder().encode("n+1"), 344);
  bytes.set(new Uint8Array(values.buffer), HEADER);
  return bytes;
}

/** A temporary folder that all ranks share. Collective. */
export class Scratch implements Disposable {
  readonly folder: string = Comm.world().onRoot(() => Deno.makeTempDirSync());

  /** Writes an image and its fibres, and gives the `mesh` key for them. */
  image(sizes: number[], sides: number[], filling: Filling): { file: string; fibres: string } {
    const [file, fibres] = ["labels.nii", "fibres.nii"].map((name) => join(this.folder, name));
    Comm.world().onRoot(() => {
      const [nx, ny, nz] = sizes, count = nx * ny * nz;
      const labels = new Uint8Array(count), vectors = new Float32Array(3 * count);
      for (let voxel = 0; voxel < count; voxel++) {
        const own = filling(voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / (nx * ny)));
        if (!own) continue;
        labels[voxel] = own[0];
        own[1].forEach((x, axis) => vectors[axis * count + voxel] = x);
      }
      Deno.writeFileSync(file, nifti(sizes, sides, labels));
      Deno.writeFileSync(fibres, nifti(sizes, sides, vectors));
    });
    return { file, fibres };
  }

  [Symbol.dispose](): void {
    Comm.world().sum(0);
    Comm.world().onRoot(() => Deno.removeSync(this.folder, { recursive: true }));
  }
}

/** In mm. The shell fills an eighth of the box, and leaves its last quarter along z empty. */
const BOX = [26, 26, 48], CENTRE = [12, 14, 18], RADII = [11, 11, 17], WALL = 2.25;

/** An ellipsoidal shell whose fibres turn by 120° through its wall, paced at its apex. */
export function shell(scratch: Scratch, side = 0.25) {
  const mesh = scratch.image(
    BOX.map((length) => Math.round(length / side)),
    [side, side, side],
    (i, j, k) => {
      const x = (i + 0.5) * side - CENTRE[0],
        y = (j + 0.5) * side - CENTRE[1],
        z = (k + 0.5) * side - CENTRE[2];
      const size = (inset: number): number =>
        Math.sqrt((x * x + y * y) / (RADII[0] - inset) ** 2 + (z / (RADII[2] - inset)) ** 2);
      const outer = size(0), inner = size(WALL);
      if (outer > 1 || inner <= 1) return undefined;
      const helix = Math.PI / 3 * (1 - 2 * (inner - 1) / (inner - outer));
      const around = Math.atan2(y, x),
        up = Math.atan2(z / RADII[2] ** 2, Math.hypot(x, y) / RADII[0] ** 2);
      const [level, rising] = [Math.cos(helix), Math.sin(helix)];
      return [1, [
        -level * Math.sin(around) - rising * Math.sin(up) * Math.cos(around),
        level * Math.cos(around) - rising * Math.sin(up) * Math.sin(around),
        rising * Math.cos(up),
      ]];
    },
  );
  return {
    physics: "monodomain",
    method: { space: "voxel" },
    mesh,
    tissue: {
      cell: "tentusscher-2006-epi",
      conductivity: { along: "0.857 mS/cm", across: "0.273 mS/cm" },
      surfaceToVolume: "1000 /cm",
      capacitance: "1 uF/cm2",
    },
    // It reaches from the apex past the equator, so that fronts cross between the ranks.
    stimuli: [{
      box: { from: "0 13 0 mm", to: "26 15 30 mm" },
      current: "60 uA/uF",
      duration: "2 ms",
    }],
    time: { end: "4 ms", step: "0.02 ms" },
  };
}
