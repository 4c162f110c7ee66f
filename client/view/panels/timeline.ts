// The run so far, a strip for each series. A range input lies over it, and brings dragging, keys and ARIA.
import type { Timeline } from '../../../debug-adapter/dap/messages.ts';
import { figure } from '../describe.ts';
import { element, freshContext } from '../dom.ts';
import type { Palette } from '../paint/palette.ts';
import type { Send } from '../protocol.ts';

/** Pixels above the strips, for the marks of hits, and within each, for its label. */
const MARKS = 9;
const LABEL = 15;
/** Samples narrower than this many pixels are averaged, or the trend would drown in noise. */
const STEP = 3;

function meansOf(values: readonly number[], group: number): number[] {
  return Array.from({ length: Math.ceil(values.length / group) }, (_, index) => {
    const part = values.slice(index * group, (index + 1) * group);
    return part.reduce((a, b) => a + b) / part.length;
  });
}

export class TimelineStrip {
  private readonly canvas = element('canvas', { 'aria-hidden': 'true' });
  private readonly slider = element('input', { type: 'range', min: '0', max: '0', 'aria-label': 'Cycle' });
  readonly root = element(
    'section',
    { class: 'timeline debugging', 'aria-label': 'Timeline' },
    this.canvas,
    this.slider,
  );
  private timeline: Timeline | undefined;
  /** Where the user has asked to be, until a frame from there arrives. */
  private wanted: number | undefined;
  private cycle = 0;

  constructor(send: Send, redraw: () => void) {
    const go = (cycle: number): void => {
      this.wanted = cycle;
      send({ type: 'goto', cycle });
      redraw();
    };
    this.slider.addEventListener('input', () => go(this.slider.valueAsNumber));
    this.slider.addEventListener('keydown', ({ key }) => {
      const hits = this.timeline?.hits ?? [];
      const next = key === ']' ? hits.find((it) => it > this.cycle) : undefined;
      const hit = key === '[' ? hits.findLast((it) => it < this.cycle) : next;
      if (hit !== undefined) go(hit);
    });
    new ResizeObserver(redraw).observe(this.canvas);
  }

  setTimeline(timeline: Timeline | undefined): void {
    this.timeline = timeline;
  }

  setCycle(cycle: number): void {
    this.cycle = cycle;
    if (cycle === this.wanted || !this.slider.matches(':active')) this.wanted = undefined;
  }

  draw(palette: Palette): void {
    const context = freshContext(this.canvas);
    if (!this.timeline || this.canvas.clientWidth === 0) return;
    const { series, hits, cyclesPerSample } = this.timeline;
    const reached = Math.max(this.timeline.reached, this.cycle);
    const cycle = this.wanted ?? this.cycle;
    this.slider.max = String(reached);
    this.slider.valueAsNumber = cycle;

    const { clientWidth: width, clientHeight: height } = this.canvas;
    const x = (at: number): number => 5 + ((width - 10) * Math.min(at, reached)) / Math.max(1, reached);
    const strip = (height - MARKS) / series.length;
    context.font = `11px ${palette.font}`;
    context.textBaseline = 'top';
    series.forEach(({ name, unit, values }, index) => {
      const floor = MARKS + (index + 1) * strip - 1;
      const group = Math.max(1, Math.ceil((STEP * values.length) / width));
      const steps = meansOf(values, group);
      const top = steps.reduce((a, b) => Math.max(a, b), 0) || 1;
      const outline = new Path2D();
      steps.forEach((value, step) => {
        const y = floor - ((strip - LABEL - 2) * value) / top;
        outline.lineTo(x(step * group * cyclesPerSample), y);
        outline.lineTo(x((step + 1) * group * cyclesPerSample), y);
      });
      context.strokeStyle = context.fillStyle = palette.accent;
      context.stroke(outline);
      outline.lineTo(x(values.length * cyclesPerSample), floor);
      outline.lineTo(x(0), floor);
      context.globalAlpha = 0.18;
      context.fill(outline);
      context.globalAlpha = 1;
      const now = values[Math.min(values.length - 1, Math.floor(cycle / cyclesPerSample))] ?? 0;
      context.fillStyle = palette.faint;
      context.fillText(`${name} ${figure(now)} ${unit}`, 10, floor - strip + 4);
    });
    context.textAlign = 'right';
    context.fillText(`0 to ${figure(reached)}`, width - 10, MARKS + 3);

    context.fillStyle = palette.alarm;
    for (const hit of hits) context.fill(new Path2D(`M${x(hit) - 4} 0h8l-4 7z`));
    context.fillStyle = palette.ink;
    context.fillRect(x(cycle) - 0.75, MARKS - 1, 1.5, height);
  }
}
