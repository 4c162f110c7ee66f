// Parsers for the values of options.
import { InvalidArgumentError } from 'commander';

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ' up'}.`,
    );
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

export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: readonly T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

export function folder(text: string): string {
  if (text === '') throw new InvalidArgumentError('Name a folder.');
  return text;
}

export function meshSize(text: string): [width: number, height: number] {
  const [, width, height] = /^([1-9]\d*)x([1-9]\d*)$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError('Write the width and the height, as in 4x4.');
  return [Number(width), Number(height)];
}

export function share(text: string): number {
  const [, number, percent] = /^(\d+\.?\d*|\.\d+)(%?)$/.exec(text) ?? [];
  if (!number) throw new InvalidArgumentError('Write a fraction or a percentage, as in 0.1 or 10%.');
  return Number(number) / (percent ? 100 : 1);
}

export function dimensionOrder(text: string): string {
  if (/^(xy|yx)$/i.test(text)) return text.toLowerCase();
  throw new InvalidArgumentError('Write xy or yx.');
}
