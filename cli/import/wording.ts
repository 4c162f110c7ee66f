// What the importers say of the same slips, so that they say it alike.
import { basename } from 'node:path';
import { quote } from '../../server/language/diagnostics.ts';
import { alternatives, nearest } from '../../server/language/suggest.ts';
import type { Import } from './importer.ts';

/** Past so many findings, unknown keys get no suggestion, which is slow to find. */
const MOST_SUGGESTIONS = 100;

export function importedFrom(path: string, overrides: readonly string[]): string {
  return `Imported from ${basename(path)}${overrides.length > 0 ? ` with ${overrides.join(' ')}` : ''}.`;
}

/** `onComma` is the advice for a text such as `0,5`. */
export function notANumber(key: string, text: string, onComma = 'Decimals take a point.'): string {
  const advice = /^\d+,\d+$/.test(text) ? ` ${onComma}` : '';
  return `\`${key}\` needs a number, not ${text ? quote(text) : 'nothing'}.${advice}`;
}

export function notWhole(key: string, shown: number | string): string {
  return `\`${key}\` needs a whole number, not ${shown}.`;
}

export function outOfRange(key: string, value: number, min: number, max: number): string {
  return `\`${key}\` must be at ${value < min ? `least ${min}` : `most ${max}`}, not ${value}.`;
}

export function choiceAdvice(written: string, names: readonly string[]): string {
  const guess = nearest(written, names);
  return guess ? `Did you mean \`${guess}\`?` : `Use ${alternatives(names)}.`;
}

export function lacks(simulator: string, feature: string, advice: string): string {
  return `Flitscope lacks ${simulator}'s ${quote(feature)}, which would change the result. ${advice}`;
}

export function outputNotWritten(key: string, advice: string): string {
  return `\`${key}\` changes no result, and the output that it asks for is not written. ${advice}.`;
}

export function unknownKey(simulator: string, key: string, known: readonly string[], job: Import): string {
  const guess = job.diagnostics.length < MOST_SUGGESTIONS ? nearest(key, known) : undefined;
  const hint = guess
    ? `Did you mean \`${guess}\`?`
    : 'If it comes from a fork, the results may differ from that.';
  return `${simulator} has no key ${quote(key)}, so it is left out. ${hint}`;
}
