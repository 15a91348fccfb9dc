/** Tells how far a run has come: a bar on a terminal, and plain lines in a log. */
import { brief } from "../input/error.ts";
import { launchedAsRank } from "../native/runtime.ts";

const BAR_WIDTH = 30;
/** In seconds. A log gets a line for each tenth of the run, within these bounds. */
const BAR_PAUSE = 0.1, SHORTEST_PAUSE = 2, LONGEST_PAUSE = 60;

/** `mpirun` may give its ranks a terminal whatever it writes to, so it has to pass the truth on. */
export const TERMINAL_VARIABLE = "RHEOBASE_TERMINAL";

export function onTerminal(): boolean {
  if (launchedAsRank()) return Deno.env.get(TERMINAL_VARIABLE) === "1";
  return Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
}

export function formatSeconds(seconds: number): string {
  if (seconds < 100) return `${brief(seconds, 2)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const toStderr = (text: string): void => void Deno.stderr.writeSync(new TextEncoder().encode(text));

export class Progress {
  readonly #started: number;
  #shown = { seconds: 0, share: 0 };

  /** For a run from the simulated time `from` to `to`. `now` is in ms. */
  constructor(
    private readonly from: number,
    private readonly to: number,
    private readonly terminal = onTerminal(),
    private readonly write = toStderr,
    private readonly now = () => performance.now(),
  ) {
    this.#started = now();
  }

  update(time: number): void {
    const seconds = (this.now() - this.#started) / 1000, pause = seconds - this.#shown.seconds;
    const share = Math.min(1, (time - this.from) / (this.to - this.from));
    const tenthDone = share - this.#shown.share >= 0.1;
    if (pause < (this.terminal ? BAR_PAUSE : tenthDone ? SHORTEST_PAUSE : LONGEST_PAUSE)) return;
    this.#shown = { seconds, share };
    const text = `${Math.floor(100 * share)}%  ${brief(time)} of ${brief(this.to, 8)} ms, ` +
      `${formatSeconds(seconds * (1 - share) / share)} left`;
    const bar = "█".repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH, "░");
    this.write(this.terminal ? `\r${bar} ${text}\x1b[K` : `${text}\n`);
  }

  /** Takes the bar away. */
  [Symbol.dispose](): void {
    if (this.terminal && this.#shown.seconds > 0) this.write("\r\x1b[K");
  }
}
