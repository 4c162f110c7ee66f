// The fields of one line of a table, and the numbers in them.

/** Stands for any run of spaces and tabs. */
export const BLANKS = ' ';

const USUAL_SEPARATORS = ['\t', ';', '|', ',', BLANKS];

/** Without quotes, blanks around them, or empty ones at the line's end. */
export function split(line: string, separator: string): string[] {
  const fields = [''];
  let quoted = false;
  for (const character of separator === BLANKS ? line.trim() : line) {
    const last = fields.length - 1;
    if (character === '"') quoted = !quoted;
    else if (quoted || (separator === BLANKS ? character.trim() !== '' : character !== separator)) {
      fields[last] += character;
    } else if (separator !== BLANKS || fields[last] !== '') fields.push('');
  }
  const trimmed = fields.map((field) => field.trim());
  while (trimmed.at(-1) === '') trimmed.pop();
  return trimmed;
}

/** The first that gives the three fields that a packet needs; failing that, one that gives two. */
export function separatorOf(line: string): string {
  const candidates = [...USUAL_SEPARATORS, ...new Set(line.match(/[^\p{L}\p{N}\s".+_-]/gu))];
  const giving = (count: number): string | undefined =>
    candidates.find((separator) => split(line, separator).length >= count);
  return giving(3) ?? giving(2) ?? BLANKS;
}

export function looksNumeric(field: string): boolean {
  return /^[+-]?(\d[\d.,'_\s]*(e[+-]?\d+)?|0x[\da-f]+)$/i.test(field);
}

/** The number, or what is wrong with it, as the end of a sentence about the field. */
export function wholeNumber(field: string, separator: string | undefined): number | string {
  const text = field
    .normalize('NFKC')
    .replace(/^['+]/, '')
    .replace(/^(.*)'$/, '$1');
  // Where commas separate fields, they do not mark decimals.
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text) && !(separator === ',' && text.includes(','))) {
    return 'could have decimals or thousands. Write whole numbers without a point or comma';
  }
  const grouped = /^\d{1,3}([.,'’_\s])\d{3}(\1\d{3})*$/.test(text) && !text.startsWith('0');
  const plain = grouped ? text.replace(/\D/g, '') : text.replace(',', '.');
  if (!/^-?(\d+(\.\d*)?(e[+-]?\d+)?|0x[\da-f]+)$/i.test(plain)) return 'is not a number';
  const value = Number(plain);
  if (plain.startsWith('-')) return 'is negative';
  return Number.isInteger(value) || value === Infinity ? value : 'is not a whole number';
}
