// Colours come from the style sheet, which takes them from the editor's theme.

const names = [
  'paper',
  'ink',
  'faint',
  'wire',
  'body',
  'outline',
  'accent',
  'focus',
  'alarm',
  'fault',
] as const;
const HEAT_STOPS = 5;
const HEAT_STEPS = 24;

export interface Palette extends Readonly<Record<(typeof names)[number], string>> {
  /** From cold to hot. Lightness changes steadily, so the order holds without colour vision. */
  readonly heat: readonly string[];
  readonly font: string;
}

export function readPalette(): Palette {
  const probe = document.body.appendChild(document.createElement('span'));
  const resolve = (colour: string): string => {
    probe.style.color = colour;
    return getComputedStyle(probe).color;
  };
  const colours = Object.fromEntries(names.map((name) => [name, resolve(`var(--${name})`)]));
  const heat = Array.from({ length: HEAT_STEPS }, (_, step) => {
    const place = (step / (HEAT_STEPS - 1)) * (HEAT_STOPS - 1);
    const stop = Math.min(Math.floor(place), HEAT_STOPS - 2);
    return resolve(`color-mix(in srgb, var(--heat${stop}), var(--heat${stop + 1}) ${100 * (place - stop)}%)`);
  });
  const font = getComputedStyle(probe).fontFamily;
  probe.remove();
  return { ...(colours as Record<(typeof names)[number], string>), heat, font };
}

/** A round figure at or above every value, so that a scale holds still while the values jitter. */
export function topOfScale(values: readonly number[]): number {
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  if (most <= 0) return 1;
  const decade = 10 ** Math.floor(Math.log10(most));
  const tops = [1, 2, 3, 4, 6, 8].map((digit) => Number((digit * decade).toPrecision(1)));
  return tops.find((top) => top >= most) ?? 10 * decade;
}

export function heatStep(value: number, top: number): number {
  return Math.round(Math.min(1, Math.max(0, value / top)) * (HEAT_STEPS - 1));
}
