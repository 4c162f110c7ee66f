import type { HeatLayer } from '../../../debug-adapter/dap/messages.ts';
import { counted, figure, sizeOf } from '../describe.ts';
import { button, element, icon } from '../dom.ts';
import type { Send } from '../protocol.ts';
import type { Scene } from '../scene.ts';

/** In cycles per second. */
const SPEEDS = [1, 2, 5, 10, 20, 100, 1000];
const FIRST_SPEED = 5;

export class Toolbar {
  private readonly play = button({ class: 'icon debugging' }, () => this.togglePlay());
  private readonly speed = element(
    'select',
    { class: 'debugging', 'aria-label': 'Speed', title: 'Speed' },
    ...SPEEDS.map((it) => new Option(`${counted(it, 'cycle')}/s`, String(it), false, it === FIRST_SPEED)),
  );
  private readonly title = element('strong');
  private readonly size = element('span', { class: 'faint previewing' });
  private readonly layers = element('select', {
    class: 'debugging',
    'aria-label': 'Heat map',
    title: 'Heat map',
  });
  readonly root: HTMLElement;
  private running: boolean | undefined;

  constructor(
    private readonly send: Send,
    onLayer: () => void,
    onFit: () => void,
  ) {
    const fit = button(
      { class: 'icon', 'aria-label': 'Fit to view', title: 'Fit to view (0)' },
      onFit,
      icon('fit'),
    );
    const heading = element('div', { class: 'heading' }, this.title, this.size);
    this.root = element('header', {}, this.play, this.speed, heading, this.layers, fit);
    this.layers.addEventListener('change', onLayer);
    this.speed.addEventListener('change', () => this.running && this.start());
  }

  get layer(): string | undefined {
    return this.layers.value || undefined;
  }

  setNetwork(title: string, { layout, layers }: Scene): void {
    this.title.textContent = title;
    this.size.textContent = sizeOf(layout.drawing);
    if (layers) this.offer(layers);
  }

  update({ frame }: Scene): void {
    if (!frame) return;
    this.title.textContent = `Cycle ${figure(frame.cycle)}`;
    if (frame.running === this.running) return;
    this.running = frame.running;
    const label = frame.running ? 'Pause' : 'Play';
    this.play.replaceChildren(icon(frame.running ? 'pause' : 'play'));
    this.play.setAttribute('aria-label', label);
    this.play.title = `${label} (Space)`;
  }

  togglePlay(): void {
    if (this.running) this.send({ type: 'pause' });
    else this.start();
  }

  private start(): void {
    this.send({ type: 'play', cyclesPerSecond: Number(this.speed.value) });
  }

  /** The user's choice outlasts a session. */
  private offer(layers: readonly HeatLayer[]): void {
    const chosen = this.layers.length > 0 ? this.layers.value : undefined;
    const options = [...layers.map(({ name }) => new Option(name, name)), new Option('No heat map', '')];
    this.layers.replaceChildren(...options);
    this.layers.value = (options.find(({ value }) => value === chosen) ?? options[0]).value;
  }
}
