// One file with no script and nothing to fetch, and beside it each chart as a file of its own.
import type { Verdict } from '../../simulator/result.ts';
import type { Assignments, Files } from '../report-data.ts';
import { type Chart, svgOf } from './chart.ts';
import { type Content, Markup, markup } from './html.ts';
import { style } from './style.ts';

export type Tone = 'good' | 'warn' | 'bad';

export const tones: Readonly<Record<Verdict | 'error', Tone>> = {
  completed: 'good',
  saturated: 'warn',
  stranded: 'bad',
  failed: 'bad',
  deadlocked: 'bad',
  error: 'bad',
};

export function assignmentsText(values: Assignments): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(', ');
}

export function verdictBox(tone: Tone, lines: readonly string[]): Markup {
  return markup`<div class="verdict ${tone}">${lines.map((line) => markup`<p>${line}</p>`)}</div>`;
}

export class Page {
  private readonly sections: { readonly heading: string; readonly content: Content }[] = [];
  private readonly beside: Record<string, string> = {};
  private figures = 0;

  /** One whose contents are all missing is left out. */
  section(heading: string, ...contents: Content[]): void {
    if (contents.some(Boolean)) this.sections.push({ heading, content: contents });
  }

  /** Figures are numbered in the order of these calls. `name` is that of the chart's file. */
  figure(name: string, title: string, chart: Chart, caption: Content): Markup {
    const path = `charts/${name}.svg`;
    this.attach(path, `${svgOf(chart, title, '#000000').text}\n`);
    return markup`<figure>${svgOf(chart, title, 'currentColor')}
<figcaption><b>Figure ${++this.figures}. ${title}.</b> ${caption} (<code>${path}</code>)</figcaption></figure>\n`;
  }

  attach(path: string, text: string): void {
    this.beside[path] = text;
  }

  /** `lead` stands before the first section, and `data` names the files that hold the numbers. */
  files(title: string, subtitle: string, lead: Content, data: readonly string[]): Files {
    const anchor = (heading: string): string => heading.toLowerCase().replaceAll(' ', '-');
    const names = data.map((name, i) => markup`${i > 0 && ', '}<code>${name}</code>`);
    const page = markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(style)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<nav>${this.sections.map(({ heading }) => markup`<a href="#${anchor(heading)}">${heading}</a>`)}</nav>
<main>
${lead}
${this.sections.map(({ heading, content }) => markup`<section><h2 id="${anchor(heading)}">${heading}</h2>\n${content}</section>\n`)}
</main>
<footer>Simulated cycle by cycle with Flitscope. The numbers are beside this page, in ${names}.</footer>
</body>
</html>
`;
    return { 'report.html': page.text, ...this.beside };
  }
}
