// Parsers for the values of options.
import { InvalidArgumentError } from 'commander';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function assignment(text: string): [name: string, value: string] {
  const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*?)\s*$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write a name, `=` and a value, as in load=0.3 or router.vcs=2.');
  return [name, value];
}

/** Of two for one name, the later holds. */
export function assignments(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name, value] = assignment(text);
  return { ...earlier, [name]: value };
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
