// The text of JSON and CSV files, and of tables to be read.

export type Cell = string | number | boolean | null | undefined;

export function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function csv(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return [header, ...rows].map((row) => `${row.map(cell).join(',')}\n`).join('');
}

export function csvOf<T extends Partial<Record<keyof T, Cell>>>(
  columns: (keyof T & string)[],
  rows: readonly T[],
): string {
  return csv(
    columns,
    rows.map((row) => columns.map((column) => row[column])),
  );
}

function cell(value: Cell): string {
  if (typeof value !== 'string') return String(value ?? '');
  if (/^-\d+(\.\d+)?$/.test(value)) return value;
  // A spreadsheet takes these for the start of a formula, also after a character that some locales split at.
  const text = value.replace(/(^|[;\t\r\n])(?= *[=+\-@])/g, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Each column is as wide as its longest cell. */
export function aligned(rows: readonly (readonly (string | number)[])[]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, `${row[column]}`.length), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => `${cell}`.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
