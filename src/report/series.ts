/** The time series of a CSV file of any length, thinned so that no peak is lost. */
import type { Series } from "./payload.ts";

export interface TimeSeries {
  times: Float64Array;
  series: Series[];
  /** Of the file. */
  rows: number;
  columns: number;
}

const CHUNK = 1 << 18;

/** The whole lines of a file, some at a time. A run that was killed may leave half of one. */
function* linesOf(path: string): Generator<string[]> {
  using file = Deno.openSync(path);
  const bytes = new Uint8Array(CHUNK), decoder = new TextDecoder();
  for (let count, rest = ""; (count = file.readSync(bytes));) {
    const lines = (rest + decoder.decode(bytes.subarray(0, count), { stream: true })).split("\n");
    rest = lines.pop()!;
    yield lines;
  }
}

/** The names in the heading, how many lines that takes, and the rows below it. */
function survey(path: string): { names: string[]; headingLines: number; rows: number } {
  const heading: string[] = [];
  let lines = 0, open = true;
  for (const some of linesOf(path)) {
    for (let k = 0; open && k < some.length; k++) {
      heading.push(some[k]);
      open = heading.join("").split('"').length % 2 === 0;
    }
    lines += some.length;
  }
  const fields = `${heading.join("\n")},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/gy);
  const names = [...fields].map(([, quoted, plain]) =>
    (plain ?? quoted.replaceAll('""', '"')).replace(/^'(?=[=+\-@\t\r])/, "")
  );
  return { names: names.slice(1), headingLines: heading.length, rows: lines - heading.length };
}

/**
 * The first `mostColumns` columns, in about `mostValues` values. If there are more, each run of
 * rows gives two: every column's least and greatest value, in their order, at the run's two ends.
 */
export function readSeries(path: string, mostColumns: number, mostValues: number): TimeSeries {
  const { names, headingLines, rows } = survey(path), kept = names.slice(0, mostColumns);
  // A time takes the room of two values.
  const mostRows = Math.max(2, Math.floor(mostValues / (kept.length + 2)));
  const run = rows <= mostRows ? 2 : Math.ceil(rows / (mostRows >> 1));
  const length = 2 * Math.floor(rows / run) + Math.min(2, rows % run);
  const times = new Float64Array(length);
  const series = kept.map((name) => ({ name, values: new Float32Array(length) }));
  let row = -headingLines;
  for (const lines of linesOf(path)) {
    for (const line of lines) {
      if (row >= 0 && row < rows) {
        const fields = line.split(",", kept.length + 1), within = row % run;
        const first = 2 * (row - within) / run, at = first + Math.min(1, within);
        times[at] = Number(fields[0]);
        series.forEach(({ values }, k) => {
          const value = Number(fields[k + 1]), a = values[first], b = values[first + 1];
          if (within < 2) values[at] = value;
          else if (value > Math.max(a, b)) values.set([Math.min(a, b), value], first);
          else if (value < Math.min(a, b)) values.set([Math.max(a, b), value], first);
        });
      }
      row++;
    }
  }
  return { times, series, rows, columns: names.length };
}
