import { type FileMark, markFile, rollBack } from "./checkpoint/rollback.ts";

/** A file that grows at its end, and is written in batches. */
export class TextFile {
  #pending = "";

  /** Begins the file with `heading`, or goes on from a `mark`. */
  constructor(private readonly path: string, heading: string, mark?: FileMark) {
    if (mark) rollBack(path, mark);
    else Deno.writeTextFileSync(path, heading);
  }

  add(text: string): void {
    this.#pending += text;
  }

  /** Writes the text so far, if it is at least `least` characters. */
  flush(least = 0): void {
    if (this.#pending.length < least) return;
    Deno.writeTextFileSync(this.path, this.#pending, { append: true });
    this.#pending = "";
  }

  mark(): FileMark {
    this.flush();
    return markFile(this.path);
  }
}
