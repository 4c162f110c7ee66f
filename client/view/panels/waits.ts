// The wait-for chain, the deadlock or the dependency cycle as a list, numbered like the marks in the picture.
import { counted } from '../describe.ts';
import { button, element, Region } from '../dom.ts';
import type { Scene } from '../scene.ts';

interface WaitList {
  readonly title: string;
  readonly note: string;
  readonly steps: readonly { readonly text: string; readonly router?: number }[];
}

export function waitsOf({ cycle, frame }: Scene): WaitList | undefined {
  if (cycle) {
    return {
      title: 'This network may deadlock',
      note: 'A packet on each channel may wait for the next, and one on the last for the first.',
      steps: cycle.channels.map(({ name }) => ({ text: name })),
    };
  }
  // A chain changes every cycle, and cannot be read on the run.
  if (!frame?.waits?.steps.length || frame.running) return undefined;
  const { deadlock, steps } = frame.waits;
  return deadlock
    ? {
        title: 'Deadlock',
        note: `${counted(steps.length, 'buffer')} wait for each other in a circle.`,
        steps,
      }
    : { title: `Why packet ${steps[0].packet} waits`, note: '', steps };
}

export function waitsRegion(open: (router: number) => void): Region<WaitList> {
  const root = element('section', { class: 'waits', 'aria-label': 'What waits for what' });
  return new Region(root, ({ title, note, steps }) => [
    element('h2', {}, title, element('span', { class: 'faint' }, note)),
    element(
      'ol',
      {},
      ...steps.map(({ text, router }) =>
        element(
          'li',
          {},
          router === undefined ? text : button({ title: 'Open the router' }, () => open(router), text),
        ),
      ),
    ),
  ]);
}
