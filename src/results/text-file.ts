/** A file that grows at its end, and is written in batches. */
export class TextFile {
  #pending: string;

  constructor(private readonly path: string, heading: string) {
    this.#pending = heading;
    Deno.writeTextFileSync(path, "");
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
}
