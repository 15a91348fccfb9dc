/** Rows as text in aligned columns. */
export function formatTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((text, k) => text.padEnd(widths[k])).join("  ").trimEnd())
    .join("\n");
}
