/** `fields.h5`, and the two XDMF files that describe it. */
import { join } from "node:path";
import { writeAtomically } from "../../input/files.ts";
import { Hdf5Writer } from "../../native/hdf5.ts";
import { release } from "../../native/memory.ts";
import type { BeatMaps } from "../beats.ts";
import type { InputOrder, Run } from "../order.ts";
import { type FieldFormat, type Fields, namedMaps } from "./format.ts";
import {
  type Frame,
  HDF5_FILE,
  MESH_DATASETS,
  type NodeData,
  staticXdmf,
  temporalXdmf,
} from "./xdmf-text.ts";

/** The list of frames is rewritten whole, so only after this many times what that last took. */
const REWRITE_PAUSE = 50;

export class XdmfFields implements FieldFormat {
  readonly #file: Hdf5Writer;
  readonly #frames: Frame[] = [];
  #nextRewrite = 0;

  constructor(private readonly order: InputOrder, private readonly folder: string) {
    const { comm, corners, dimension, total } = order.mesh;
    const file = this.#file = new Hdf5Writer(comm, join(folder, HDF5_FILE));
    this.#addTable(MESH_DATASETS.points, order.points(), 3);
    file.define(MESH_DATASETS.corners, corners, total.elements, dimension + 1);
    file.define(MESH_DATASETS.tags, corners, total.elements, 1);
    order.elements((first, corners, tags) => {
      file.write(MESH_DATASETS.corners, first, corners, dimension + 1);
      file.write(MESH_DATASETS.tags, first, tags, 1);
    });
  }

  addFrame(time: number, fields: Fields): void {
    const { mesh } = this.order, number = this.#frames.length;
    this.#frames.push({ time, data: this.#add(fields, 4, (name) => `${name}/${number}`) });
    this.#file.flush();
    mesh.comm.onRoot(() => {
      const start = performance.now();
      if (start < this.#nextRewrite) return;
      writeAtomically(join(this.folder, "fields.xdmf"), temporalXdmf(mesh, this.#frames));
      this.#nextRewrite = start + REWRITE_PAUSE * (performance.now() - start);
    });
  }

  close(fields: Fields, beats: BeatMaps[]): void {
    const { mesh } = this.order, final = this.#add(fields, 8, (name) => `final/${name}`);
    const maps = beats.map(namedMaps).map((named) => this.#add(named, 8, (name) => `maps/${name}`));
    this.#file[Symbol.dispose]();
    mesh.comm.onRoot(() => {
      const still = staticXdmf(mesh, [...maps.flat(), ...final]);
      const frames = this.#frames.map(({ time, data }) => ({
        time,
        data: [...data, ...maps[0] ?? []],
      }));
      writeAtomically(join(this.folder, "maps.xdmf"), still);
      writeAtomically(
        join(this.folder, "fields.xdmf"),
        frames.length ? temporalXdmf(mesh, frames) : still,
      );
    });
  }

  #add(fields: Fields, bytes: 4 | 8, datasetOf: (name: string) => string): NodeData[] {
    return Object.entries(fields).map(([name, values]) => {
      this.#addTable(datasetOf(name), this.order.field(values, bytes), 1);
      return { name, dataset: datasetOf(name), bytes };
    });
  }

  #addTable(dataset: string, { first, values }: Run, width: number): void {
    this.#file.define(dataset, values, this.order.mesh.total.nodes, width);
    this.#file.write(dataset, first, values, width);
    release(values);
  }
}
