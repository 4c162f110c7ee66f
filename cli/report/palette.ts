// Charts hold plain colours for white paper, which any SVG tool reads. The page swaps them in the dark.

type Pair = readonly [light: string, dark: string];

/** After Okabe and Ito, for readers who are colour-blind. Symbols tell series apart in grey print. */
const SERIES: readonly Pair[] = [
  ['#0072b2', '#56b4e9'],
  ['#d55e00', '#f0873c'],
  ['#009e73', '#2fc79c'],
  ['#cc79a7', '#e3a0c5'],
  ['#e69f00', '#f0e442'],
  ['#333333', '#e0e0e0'],
  ['#56b4e8', '#8585f0'],
  ['#8c6d31', '#bfa98a'],
];

/** Lightness moves one way, away from the background. */
const HEAT: readonly Pair[] = [
  ['#f3dfa2', '#3a3160'],
  ['#f7c06a', '#5f3480'],
  ['#f59b4c', '#8c3784'],
  ['#e9724a', '#bb427a'],
  ['#cf4a5a', '#e25d68'],
  ['#a32f6c', '#f88a62'],
  ['#6d1f72', '#fdbb80'],
  ['#2f1456', '#fceeb0'],
];

const PAPER: Pair = ['#ffffff', '#16181d'];
const FAINT: Pair = ['#e6e8eb', '#2c3038'];

export const seriesColours = SERIES.map(([light]) => light);
export const heatColours = HEAT.map(([light]) => light);
export const [paper] = PAPER;
export const [faint] = FAINT;
export const symbols = [
  'circle',
  'square',
  'triangle',
  'diamond',
  'star',
  'cross',
  'wye',
  'hexagon',
] as const;

export const darkChartRules = [...SERIES, ...HEAT, PAPER, FAINT]
  .map(([light, dark]) => `[fill="${light}"]{fill:${dark}} [stroke="${light}"]{stroke:${dark}}`)
  .join('\n');
