// Which column of a trace holds what: by the header's names, or else by position.
import type { SizeUnit } from '../../../simulator/traffic/trace.ts';
import { FileProblem } from '../../language/host.ts';
import { quote } from '../../language/diagnostics.ts';
import { BLANKS, separatorOf, split } from './fields.ts';

export const roles = ['cycle', 'source', 'destination', 'size'] as const;
export type Role = (typeof roles)[number];

const TIME_UNIT = '(?<time>[pnuµm]?s|secs?|(pico|nano|micro|milli)?seconds)';
const SIZE_UNIT = '(?<size>flit|byte|bit)s?';

/** For names in lower case, without anything but letters and digits. */
const NAMES: Readonly<Record<Role, RegExp>> = {
  cycle: new RegExp(
    `^(inject(ion)?|creat(e|ed|ion)|start|send)?(cycles?|cyc|clock|clk|ticks?|time(stamp)?|ts?|(?<=created)at)(in)?(cycles?|${TIME_UNIT})?$`,
  ),
  source: /^(s|src|source|from|sender|origin)(node|core)?(id)?$/,
  destination: /^(d|dst|dest|destination|to|receiver|target|sink)(node|core)?(id)?$/,
  size: new RegExp(
    `^(?=.)(packet|pkt|message|msg)?(size|length|len|num|n|(?=flit|byte|bit))(in)?(${SIZE_UNIT})?(?<!^n|num)(count)?$`,
  ),
};

export interface Columns {
  readonly separator: string;
  /** No line has more fields. */
  readonly count: number;
  /** The field of each of `roles`; -1 for a missing size. */
  readonly places: readonly number[];
  readonly sizeUnit: SizeUnit | undefined;
  readonly unread: readonly string[];
}

/** A line of words before the first packet: a title, a comment or the header. */
export class Heading {
  readonly separator: string;
  readonly names: readonly string[];
  private readonly matches: readonly (readonly (RegExpExecArray | null)[])[];

  constructor(
    text: string,
    readonly line: number,
    readonly commented: boolean,
  ) {
    // "size (bytes)" is one name, even where blanks separate them.
    const joined = text.replace(/ +(?=[([])/g, '');
    this.separator = separatorOf(joined);
    this.names = split(joined, this.separator);
    const keys = this.names.map((name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ''));
    this.matches = roles.map((role) => keys.map((key) => NAMES[role].exec(key)));
  }

  get missing(): Role[] {
    return roles.filter((role, i) => role !== 'size' && !this.matches[i].some(Boolean));
  }

  /** Whether it stands over a line of so many fields as their header, rather than as a title. */
  heads(fields: number): boolean {
    const missing = this.missing.length;
    const tabular = this.separator !== BLANKS && !this.commented;
    const allKnown = this.names.every((_, place) => this.matches.some((matches) => matches[place]));
    if (missing === 0 && (tabular || allKnown)) return true;
    return this.names.length === fields && (missing <= 1 || tabular);
  }

  columns(separator: string): Columns {
    const [missing] = this.missing;
    if (missing) {
      this.refuse(
        `The header has no column called \`${missing}\`. Name the columns ${roles.join(', ')}, in any order.`,
      );
    }
    const places = roles.map((role, i) => {
      const found = this.names.flatMap((_, place) => (this.matches[i][place] ? place : []));
      const exact = found.filter((place) => this.names[place].toLowerCase() === role);
      const [first = -1, second] = exact.length > 0 ? exact : found;
      if (second === undefined) return first;
      return this.refuse(
        `Both ${quote(this.names[first])} and ${quote(this.names[second])} could be the ${role}. Call only one of them \`${role}\`.`,
      );
    });
    const timeUnit = this.matches[0][places[0]]?.groups?.time;
    if (timeUnit)
      this.refuse(`Its times are in ${timeUnit}. Convert them to cycles, and call the column \`cycle\`.`);
    const unit = this.matches[3][places[3]]?.groups?.size;
    return {
      separator,
      count: this.names.length,
      places,
      sizeUnit: unit === undefined ? undefined : (`${unit}s` as SizeUnit),
      unread: this.names.filter((name, place) => name !== '' && !places.includes(place)),
    };
  }

  private refuse(message: string): never {
    throw new FileProblem(message, this.line);
  }
}

/** From the first packet's line, and the headings before it. */
export function columnsOf(text: string, line: number, headings: readonly Heading[]): Columns {
  const detected = separatorOf(text);
  const fields = split(text, detected).length;
  const fitting = headings.filter((heading) => heading.heads(fields));
  const header = fitting.findLast(({ missing }) => missing.length === 0) ?? fitting.at(-1);
  if (header)
    return header.columns(
      split(text, header.separator).length === header.names.length ? header.separator : detected,
    );
  if (fields < 3 || fields > roles.length) {
    const message = `It has ${fields} fields. Write cycle, source, destination and size, or add a header that names the columns.`;
    throw new FileProblem(message, line);
  }
  return {
    separator: detected,
    count: fields,
    places: [0, 1, 2, fields === 3 ? -1 : 3],
    sizeUnit: undefined,
    unread: [],
  };
}
