// Nominal delays of buffer, switch allocator and crossbar: one row for all routers, a row each, or a line an element.
import { quote } from '../../server/language/diagnostics.ts';
import { elements } from '../../simulator/router/timed/chip.ts';
import { fieldsOf, type Line, reject, type Table, tableOf } from './lines.ts';

const NAMED = /^(\d+)_([a-z_]+)[\s=:,;]+(.*?)[\s,;]*$/i;
const NAMES = [/^(input_?)?buf(fers?)?$/i, /^(sa|(switch_?)?allocator)$/i, /^(xbar|crossbar)$/i];
/** It starts with a number, or has one in each later column of a row. */
const DATA = /^[-+.]?\d|\d[\s,;]+[-+.]?\d[\d.,]*[\s,;]*$/;
const SPELLINGS = ['buffers', 'SA', 'XBAR'];
const [SHORTEST, LONGEST] = [1e-6, 1e9];

/** By router and element. */
export function parseDelays(text: string, routers: number): number[][] {
  const table = tableOf(text, DATA, NAMES);
  const { lines } = table;
  if (lines.length === 0)
    reject(undefined, 'It has no delays. Write those of buffer, SA and XBAR, as in `2 3 4`.');
  if (NAMED.test(lines[0].text)) return byName(lines, routers);
  const rows = lines.map((line) => row(line, table));
  if (rows.length === 1) return Array.from({ length: routers }, () => rows[0]);
  if (rows.length === routers) return rows;
  return reject(
    undefined,
    `It has ${rows.length} rows, and the mesh has ${routers} routers. Write one row for all or one for each, or set \`--size\`.`,
  );
}

function row(line: Line, table: Table): number[] {
  // Where something else parts two numbers, a comma between digits is a decimal one.
  const fields = fieldsOf(/\d[\s;]+\d/.test(line.text) ? withPoints(line.text, line) : line.text);
  if (fields.length !== elements.length) {
    reject(
      line.number,
      `A row has three delays, for buffer, SA and XBAR, and this one has ${fields.length}.`,
    );
  }
  return table.arranged(fields).map((field) => delay(field, line));
}

function withPoints(text: string, line: Line): string {
  const [unclear] = /(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)/.exec(text) ?? [];
  if (unclear) {
    reject(
      line.number,
      `The comma in ${quote(unclear)} may mark decimals or thousands. Write a point, or leave it out.`,
    );
  }
  return text.replace(/(?<=\d),(?=\d)/g, '.');
}

function delay(field: string, line: Line): number {
  const value = /^\+?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(field) ? Number(field) : NaN;
  if (value >= SHORTEST && value <= LONGEST) return value;
  return reject(
    line.number,
    `${quote(field)} is no delay. Write a number from ${SHORTEST} to ${LONGEST}, with no unit.`,
  );
}

function byName(lines: readonly Line[], routers: number): number[][] {
  const entries = lines.map((line) => {
    const [, id, name = '', value] = NAMED.exec(line.text) ?? [];
    const element = NAMES.findIndex((pattern) => pattern.test(name));
    if (element < 0) reject(line.number, 'Write a line such as `1_buffers = 2`, `1_SA = 3` or `1_XBAR = 4`.');
    return { line: line.number, id: Number(id), element, value: delay(withPoints(value, line), line) };
  });
  const first = entries.some(({ id }) => id === 0) ? 0 : 1;
  const delays = Array.from({ length: routers }, () => elements.map(() => 0));
  for (const { line, id, element, value } of entries) {
    if (id - first >= routers) {
      reject(
        line,
        `The mesh has routers ${first} to ${first + routers - 1}. For a larger one, set \`--size\`.`,
      );
    }
    if (delays[id - first][element] > 0) reject(line, `\`${id}_${SPELLINGS[element]}\` is given twice.`);
    delays[id - first][element] = value;
  }
  delays.forEach((own, router) => {
    const missing = own.indexOf(0);
    if (missing >= 0)
      reject(undefined, `It has no line for \`${router + first}_${SPELLINGS[missing]}\`. Add one.`);
  });
  return delays;
}
