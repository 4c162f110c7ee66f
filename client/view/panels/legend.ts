import type { Related } from '../../../debug-adapter/dap/messages.ts';
import { figure } from '../describe.ts';
import { element, Region } from '../dom.ts';
import { topOfScale } from '../paint/palette.ts';
import { flitsOf, heatOf, type Scene } from '../scene.ts';

const faultKeys = { down: 'down', impaired: 'impaired', unused: 'out of use', damaged: 'damaged flit' };

interface Legend {
  readonly heat?: {
    readonly name: string;
    readonly unit: string;
    readonly span: string;
    readonly top: number;
  };
  readonly focus?: string;
  /** The marks of faults that are in the picture. */
  readonly marks: readonly (keyof typeof faultKeys)[];
}

function company(related: Related | undefined): string | undefined {
  if (!related) return undefined;
  const { packets, destinations } = related;
  return packets.length > 1 ? `and ${packets.length - 1} related` : `to ${destinations.length} nodes`;
}

export function legendOf(scene: Scene): Legend | undefined {
  if (!scene.frame) return undefined;
  const heat = heatOf(scene);
  const { focus, damage } = scene.frame;
  const { nodes } = scene.layout.drawing;
  const shown = new Set<string>(damage?.routers.map(({ state }) => state));
  if (damage?.links.length) shown.add('down');
  if (damage && flitsOf(scene.frame).some(({ damaged }) => damaged)) shown.add('damaged');
  return {
    marks: (Object.keys(faultKeys) as Legend['marks']).filter((mark) => shown.has(mark)),
    heat: heat && { name: heat.name, unit: heat.unit, span: heat.span, top: topOfScale(heat.values) },
    focus:
      focus &&
      `packet ${focus.packet} from ${nodes[focus.src].name} ${company(focus.related) ?? `to ${nodes[focus.dst].name}`}`,
  };
}

export function legendRegion(): Region<Legend> {
  const swatch = (kind: string): HTMLElement => element('i', { class: `swatch ${kind}` });
  const key = (kind: string, text: string): HTMLElement => element('span', {}, swatch(kind), text);
  const row = (...keys: (HTMLElement | undefined)[]): HTMLElement => element('div', {}, ...keys);
  return new Region(
    element('section', { class: 'legend', 'aria-label': 'Legend' }),
    ({ heat, focus, marks }) => [
      heat &&
        row(
          element(
            'span',
            { class: 'scale' },
            `${heat.name} 0`,
            swatch('heat'),
            `${figure(heat.top)} ${heat.unit}`,
          ),
          element('span', {}, heat.span),
        ),
      row(
        key('buffer', 'buffer fill'),
        key('head', 'head'),
        key('flit', 'flit'),
        ...marks.map((mark) => key(mark, faultKeys[mark])),
        focus === undefined ? undefined : key('path', focus),
      ),
    ],
  );
}
