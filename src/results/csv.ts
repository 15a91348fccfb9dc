/** A field that any spreadsheet takes as text, whatever the user wrote. */
function field(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvHeader(names: string[]): string {
  return `${names.map(field).join(",")}\n`;
}

/** A line with a time, in full, and values to seven digits. */
export function csvRow(time: number, values: ArrayLike<number>): string {
  const fields = Array.from(values, (value) => Number(value.toPrecision(7)));
  return `${[Number(time.toPrecision(12)), ...fields].join(",")}\n`;
}

/** Rows by heading. What a row lacks is left empty. */
export function csvTable(rows: Record<string, string | number | null>[]): string {
  const names = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value?: string | number | null): string =>
    typeof value === "number" ? `${Number(value.toPrecision(10))}` : field(value ?? "");
  return csvHeader(names) +
    rows.map((row) => `${names.map((name) => cell(row[name])).join(",")}\n`).join("");
}
