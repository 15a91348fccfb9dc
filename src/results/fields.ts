/** The frames and the beat maps of one mesh. */
import { join } from "node:path";
import type { Part } from "../physics/physics.ts";
import { Beats } from "./beats.ts";
import type { FieldFormat, Fields } from "./formats/format.ts";
import { IgbFields } from "./formats/igb.ts";
import { VtuFields } from "./formats/vtu.ts";
import { XdmfFields } from "./formats/xdmf.ts";
import { InputOrder } from "./order.ts";

export interface FieldSettings {
  every?: number;
  also?: ("vtu" | "igb")[];
}

/** All methods are collective. */
export class FieldRecorder {
  readonly beats?: Beats;
  #files: FieldFormat[] = [];

  constructor(readonly part: Part, threshold: number, threads: number) {
    const { membrane } = part;
    this.beats = membrane &&
      new Beats(membrane.voltage, membrane.rate, threshold, threads, membrane.processor);
  }

  writeTo(folder: string, { also = [], every }: FieldSettings): void {
    const { mesh } = this.part, order = new InputOrder(mesh);
    const made = (path: string): string => {
      mesh.comm.onRoot(() => Deno.mkdirSync(path, { recursive: true }));
      return path;
    };
    this.#files = [new XdmfFields(order, made(folder))];
    for (const format of new Set(also)) {
      const own = made(join(folder, format));
      this.#files.push(
        format === "vtu" ? new VtuFields(order, own) : new IgbFields(order, own, every),
      );
    }
  }

  addFrame(time: number): void {
    const fields = this.part.snapshot();
    for (const files of this.#files) files.addFrame(time, fields);
  }

  /** Completes the files, with the fields as they end. */
  close(fields: Fields): void {
    const { beats, part: { mesh } } = this;
    if (this.#files.length === 0) return;
    const length = beats ? Math.max(1, mesh.comm.max(beats.maps.length)) : 0;
    const maps = Array.from({ length }, (_, beat) => beats!.mapsOf(beat));
    for (const files of this.#files.splice(0)) files.close(fields, maps);
  }
}
