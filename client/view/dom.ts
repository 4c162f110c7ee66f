type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string>>;

/** Strings become text nodes. The view makes all its content this way, so no name is ever read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  made.addEventListener('click', onClick);
  return made;
}

const icons = {
  play: 'M5 3l8 5-8 5z',
  pause: 'M5.5 3v10M10.5 3v10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  close: 'M4 4l8 8M12 4l-8 8',
};

export function icon(name: keyof typeof icons): SVGElement {
  const [svg, path] = ['svg', 'path'].map((tag) =>
    document.createElementNS('http://www.w3.org/2000/svg', tag),
  );
  svg.setAttribute('viewBox', '0 0 16 16');
  svg.setAttribute('aria-hidden', 'true');
  path.setAttribute('d', icons[name]);
  svg.append(path);
  return svg;
}

/** A part of the page that is rebuilt only when its data change, and keeps the keyboard's place when it is. */
export class Region<T> {
  private shown: string | undefined;

  constructor(
    readonly root: HTMLElement,
    private readonly render: (data: T) => Child[],
  ) {
    root.hidden = true;
  }

  show(data: T | undefined): void {
    const text = JSON.stringify(data);
    if (text === this.shown) return;
    this.shown = text;
    const buttons = (): HTMLElement[] => [...this.root.querySelectorAll('button')];
    const place = buttons().findIndex((it) => it === document.activeElement);
    const children = data === undefined ? [] : this.render(data);
    this.root.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
    this.root.hidden = data === undefined;
    if (place >= 0) (buttons()[place] ?? buttons().at(-1))?.focus({ preventScroll: true });
  }
}

/** Gives a canvas one pixel for each of the screen's, and returns its cleared context, scaled to CSS pixels. */
export function freshContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const ratio = window.devicePixelRatio;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.reset();
  context.scale(ratio, ratio);
  return context;
}
