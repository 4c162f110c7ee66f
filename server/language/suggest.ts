import { distance } from 'fastest-levenshtein';
import type { Code } from './codes.ts';
import { fail, quote, replacement } from './diagnostics.ts';
import type { Span } from './syntax/source.ts';

const MOST_LISTED = 12;
const MOST_COMPARED = 2000;

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(1, Math.floor((typed.length + 2) / 3)) + 1;
  for (const candidate of candidates.slice(0, MOST_COMPARED)) {
    const known = candidate.toLowerCase();
    if (typed.length > 3 * known.length + 3) continue;
    const contained =
      Math.min(typed.length, known.length) > 2 && (known.includes(typed) || typed.includes(known));
    const edits = distance(typed, known);
    const cost = contained ? Math.min(edits, 1.5) : edits;
    if (cost < least && cost < Math.max(typed.length, known.length)) [best, least] = [candidate, cost];
  }
  return best;
}

/** "`a`, `b` or `c`" */
export function alternatives(words: readonly string[]): string {
  const shown = words.slice(0, MOST_LISTED).map(quote);
  const last = words.length > MOST_LISTED ? `${words.length - MOST_LISTED} more` : shown.pop();
  return shown.length === 0 ? (last ?? 'nothing') : `${shown.join(', ')} or ${last}`;
}

/** Refuses a word with `complaint`, and offers the nearest candidate, or else all of them. */
export function failUnknown(
  at: Span,
  word: string,
  code: Code,
  complaint: string,
  candidates: readonly string[],
): never {
  const guess = nearest(word, candidates);
  if (guess) fail(at, code, `${complaint}. Did you mean ${quote(guess)}?`, [replacement(at, guess)]);
  fail(at, code, candidates.length > 0 ? `${complaint}. Use ${alternatives(candidates)}.` : `${complaint}.`);
}

/** The candidate that is `word`, in any letter case if only one is. */
export function matchIgnoringCase(word: string, candidates: readonly string[]): string | undefined {
  if (candidates.includes(word)) return word;
  const matches = candidates.filter((candidate) => candidate.toLowerCase() === word.toLowerCase());
  return matches.length === 1 ? matches[0] : undefined;
}
