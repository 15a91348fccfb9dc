/** `fields.h5`, and the two XDMF files that describe it. */
import { join } from "node:path";
import { writeAtomically } from "../input/files.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Beats } from "./beats.ts";
import { MeshTables } from "./tables.ts";
import { type Frame, HDF5_FILE, type NodeData, staticXdmf, temporalXdmf } from "./xdmf.ts";

type Fields = Record<string, Float64Array>;

/** The list of frames is rewritten whole, so only after this many times what that last took. */
const REWRITE_PAUSE = 50;

/** All methods are collective. */
export class FieldFiles {
  readonly #tables: MeshTables;
  readonly #frames: Frame[] = [];
  #nextRewrite = 0;

  constructor(private readonly mesh: Mesh, private readonly folder: string) {
    this.#tables = new MeshTables(mesh, join(folder, HDF5_FILE));
  }

  /** Once this returns, the frame outlives a crash. */
  addFrame(time: number, fields: Fields): void {
    const number = this.#frames.length;
    this.#frames.push({ time, data: this.#add(fields, 4, (name) => `${name}/${number}`) });
    this.#tables.flush();
    this.mesh.comm.onRoot(() => {
      const start = performance.now();
      if (start < this.#nextRewrite) return;
      this.#write("fields.xdmf", temporalXdmf(this.mesh, this.#frames));
      this.#nextRewrite = start + REWRITE_PAUSE * (performance.now() - start);
    });
  }

  /** Adds the fields as they end, and the maps of every beat. */
  close(fields: Fields, beats: Beats): void {
    const { mesh } = this, count = Math.max(1, mesh.comm.max(beats.maps.length));
    const final = this.#add(fields, 8, (name) => `final/${name}`);
    const maps = Array.from({ length: count }, (_, beat) => {
      const { activation, apd90 } = beats.mapsOf(beat), suffix = beat ? `_${beat + 1}` : "";
      const named = { [`activation${suffix}`]: activation, [`apd90${suffix}`]: apd90 };
      return this.#add(named, 8, (name) => `maps/${name}`);
    });
    this.#tables[Symbol.dispose]();
    mesh.comm.onRoot(() => {
      const still = staticXdmf(mesh, [...maps.flat(), ...final]);
      const frames = this.#frames.map(({ time, data }) => ({ time, data: [...data, ...maps[0]] }));
      this.#write("maps.xdmf", still);
      this.#write("fields.xdmf", frames.length ? temporalXdmf(mesh, frames) : still);
    });
  }

  #add(fields: Fields, bytes: 4 | 8, datasetOf: (name: string) => string): NodeData[] {
    return Object.entries(fields).map(([name, values]) => {
      this.#tables.add(datasetOf(name), values, bytes);
      return { name, dataset: datasetOf(name), bytes };
    });
  }

  #write(name: string, text: string): void {
    writeAtomically(join(this.folder, name), text);
  }
}
