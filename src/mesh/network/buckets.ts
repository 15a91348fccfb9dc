import type { Vector } from "../../scenario/quantities.ts";

/** Numbers filed by their position in cubes, so that those near a point are found quickly. */
export class Buckets {
  readonly #cubes = new Map<number, number[]>();

  constructor(private readonly reach: number) {}

  add(item: number, [x, y, z]: Vector): void {
    const key = this.#key(x, y, z), cube = this.#cubes.get(key);
    if (cube) cube.push(item);
    else this.#cubes.set(key, [item]);
  }

  /** All within reach of a point, and some beyond it. */
  near([x, y, z]: Vector): number[] {
    const found: number[] = [], { reach } = this;
    for (let corner = 0; corner < 8; corner++) {
      const shift = (bit: number): number => corner & bit ? reach : -reach;
      const cube = this.#cubes.get(this.#key(x + shift(1), y + shift(2), z + shift(4)));
      for (const item of cube ?? []) found.push(item);
    }
    return found;
  }

  /** Cubes that are a multiple of 2¹⁷ apart share a key. */
  #key(x: number, y: number, z: number): number {
    const index = (along: number): number => Math.floor(along / (2 * this.reach)) & 0x1ffff;
    return index(x) + 2 ** 17 * (index(y) + 2 ** 17 * index(z));
  }
}
