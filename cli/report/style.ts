import { darkChartRules } from './palette.ts';

export const style = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1c1e21; --quiet: #59616b; --rule: #d5d9de; --tint: #f4f5f7;
  --good: #00795a; --warn: #9a6200; --bad: #b8400a; --link: #0067a3 }
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: #16181d; --ink: #e3e5e8; --quiet: #a2aab5; --rule: #3a3f48; --tint: #1f2229;
    --good: #2fc79c; --warn: #e9b949; --bad: #f58a55; --link: #6cbdec }
  ${darkChartRules}
}
html { background: var(--paper) }
body { max-width: 900px; margin: 0 auto; padding: 28px 20px 48px; background: var(--paper); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: break-word }
h1 { margin: 0; font-size: 26px; line-height: 1.25 }
h2 { margin: 40px 0 12px; padding-bottom: 4px; border-bottom: 1px solid var(--rule); font-size: 19px; break-after: avoid }
a { color: var(--link); text-decoration: none }
a:hover { text-decoration: underline }
code { font: 0.9em ui-monospace, monospace; color: inherit; background: none }
nav { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 10px 0 18px; font-size: 14px }
header p { margin: 4px 0; color: var(--quiet) }
.note, figcaption, footer { color: var(--quiet); font-size: 13.5px }
.note b, figcaption b { color: var(--ink); font-weight: 600 }
footer { margin-top: 40px; padding-top: 10px; border-top: 1px solid var(--rule) }
.verdict { padding: 10px 16px; border-left: 4px solid var(--tone); background: var(--tint) }
.verdict p { margin: 2px 0; white-space: pre-wrap }
.verdict p:first-child { color: var(--tone); font-size: 17px; font-weight: 600 }
.good { --tone: var(--good) } .warn { --tone: var(--warn) } .bad { --tone: var(--bad) }
td span { color: var(--tone) }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(190px, 1fr)); gap: 16px 24px; margin: 20px 0 }
.tiles dt { font-weight: 600; font-size: 14px }
.tiles dd { margin: 0 }
.tiles strong { font-size: 24px; font-weight: 500 }
figure { margin: 20px 0 28px; break-inside: avoid }
figure svg { display: block; max-width: 100%; height: auto; margin: 0 auto 8px }
.table { max-height: 640px; margin-top: 16px; overflow: auto }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 4px 10px; text-align: right; vertical-align: top }
td:not(.words) { white-space: nowrap }
th { position: sticky; top: 0; background: var(--paper); box-shadow: inset 0 -1px var(--quiet); font-weight: 600; vertical-align: bottom }
th small { display: block; color: var(--quiet); font-weight: 400 }
td small { color: var(--quiet) }
tbody tr:nth-child(even) { background: var(--tint) }
.words { text-align: left }
@media print { nav { display: none } .table { max-height: none } body { padding: 0 } }
`;
