// The menu of breakpoints and faults that a right click opens.
import type { FaultOffer, TriggerOffer } from '../../../debug-adapter/dap/messages.ts';
import { button, element } from '../dom.ts';
import type { Point } from '../../../layout/polyline.ts';
import type { FromView, Send } from '../protocol.ts';

/** Puts a floating box beside a point of its parent, on whichever side has room. */
export function placeNear(box: HTMLElement, at: Point, gap: number): void {
  const { clientWidth, clientHeight } = box.parentElement as HTMLElement;
  const start = (point: number, size: number, room: number): string =>
    `${Math.max(0, point + gap + size <= room ? point + gap : point - gap - size)}px`;
  box.style.left = start(at.x, box.offsetWidth, clientWidth);
  box.style.top = start(at.y, box.offsetHeight, clientHeight);
}

export class SiteMenu {
  readonly root = element('div', { class: 'menu', role: 'menu', hidden: '' });
  private request = { title: '', at: { x: 0, y: 0 } };

  constructor(
    private readonly send: Send,
    private readonly opener: HTMLElement,
  ) {
    const { root } = this;
    root.addEventListener('focusout', ({ relatedTarget }) => {
      if (!root.contains(relatedTarget as Node | null)) root.hidden = true;
    });
    root.addEventListener('contextmenu', (event) => event.preventDefault());
    root.addEventListener('pointermove', ({ target }) => {
      if (target instanceof HTMLButtonElement) target.focus({ preventScroll: true });
    });
    root.addEventListener('keydown', (event) => {
      const items = [...root.querySelectorAll('button')];
      const index = items.findIndex((item) => item === document.activeElement);
      if (event.key === 'Escape') opener.focus();
      else if (event.key === 'ArrowDown') items[(index + 1) % items.length].focus();
      else if (event.key === 'ArrowUp') items.at(index - 1)?.focus();
      else return;
      event.preventDefault();
    });
  }

  /** Says where to open once the offers arrive. */
  prepare(title: string, at: Point): void {
    this.request = { title, at };
  }

  open(offers: readonly (TriggerOffer & { set: boolean })[], faults: readonly FaultOffer[]): void {
    const heading = `${this.request.title}: stop when`;
    const item = (attributes: Record<string, string>, label: string, message: FromView): HTMLButtonElement =>
      button(
        { ...attributes, tabindex: '-1' },
        () => {
          this.send(message);
          this.opener.focus();
        },
        label,
      );
    const title = (text: string): HTMLElement =>
      element('div', { class: 'faint', 'aria-hidden': 'true' }, text);
    const items = offers.map(({ label, trigger, set }) =>
      item({ role: 'menuitemcheckbox', 'aria-checked': String(set), title: trigger }, label, {
        type: 'toggleBreakpoint',
        trigger,
      }),
    );
    const breaks = faults.map(({ label, fault }) =>
      item({ role: 'menuitem', title: `fault ${fault}` }, label, { type: 'fault', fault }),
    );
    this.root.setAttribute('aria-label', heading);
    const group = (text: string, members: HTMLElement[]): HTMLElement[] =>
      members.length > 0
        ? [title(text), element('div', { role: 'group', 'aria-label': text }, ...members)]
        : [];
    this.root.replaceChildren(...group(heading, items), ...group('From the next cycle', breaks));
    this.root.hidden = items.length === 0;
    placeNear(this.root, this.request.at, 2);
    items[0]?.focus();
  }
}
