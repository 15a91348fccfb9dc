/** openCARP's IGB format: a file for each field, with a frame for each time or for each beat. */
import { join } from "node:path";
import { writeAt } from "../../mesh/write/bytes.ts";
import type { BeatMaps } from "../beats.ts";
import type { InputOrder } from "../order.ts";
import type { FieldFormat, Fields } from "./format.ts";

const HEADER_BYTES = 1024;

function header(nodes: number, frames: number, interval: number, units: string): string {
  const lines = [
    `x:${nodes} y:1 z:1 t:${frames} type:float systeme:little_endian`,
    `org_t:0 inc_t:${interval} dim_t:${Number((interval * (frames - 1)).toPrecision(12))}`,
    `${units} facteur:1 zero:0`,
  ];
  return `${`${lines.join("\r\n")}\r\n`.padEnd(HEADER_BYTES - 1)}\f`;
}

export class IgbFields implements FieldFormat {
  #frames = 0;

  /** Frames come at every multiple of `every`. */
  constructor(
    private readonly order: InputOrder,
    private readonly folder: string,
    private readonly every = 1,
  ) {}

  addFrame(_time: number, fields: Fields): void {
    for (const [name, values] of Object.entries(fields)) {
      this.#add(name, this.#frames, values, this.every, "unites:mV unites_t:ms");
    }
    this.#frames++;
  }

  close(_fields: Fields, beats: BeatMaps[]): void {
    beats.forEach((maps, beat) => {
      for (const [name, values] of Object.entries(maps)) {
        this.#add(name, beat, values, 1, "unites:ms unites_t:beat");
      }
    });
  }

  /** The header counts a frame only once all ranks have written it. */
  #add(name: string, frame: number, owned: Float64Array, interval: number, units: string): void {
    const { comm, total: { nodes } } = this.order.mesh, path = join(this.folder, `${name}.igb`);
    const { first, values } = this.order.field(owned, 4);
    if (frame === 0) comm.onRoot(() => Deno.writeTextFileSync(path, ""));
    comm.agree(() => writeAt(path, HEADER_BYTES + 4 * (frame * nodes + first), values));
    comm.onRoot(() => writeAt(path, 0, header(nodes, frame + 1, interval, units)));
  }
}
