// The text of JSON and CSV files.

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
