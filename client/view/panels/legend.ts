import type { Related } from '../../../debug-adapter/dap/messages.ts';
import { figure } from '../describe.ts';
import { element, Region } from '../dom.ts';
import { topOfScale } from '../paint/palette.ts';
import { heatOf, type Scene } from '../scene.ts';

interface Legend {
  readonly heat?: {
    readonly name: string;
    readonly unit: string;
    readonly span: string;
    readonly top: number;
  };
  readonly focus?: string;
}

function company(related: Related | undefined): string | undefined {
  if (!related) return undefined;
  const { packets, destinations } = related;
  return packets.length > 1 ? `and ${packets.length - 1} related` : `to ${destinations.length} nodes`;
}

export function legendOf(scene: Scene): Legend | undefined {
  if (!scene.frame) return undefined;
  const heat = heatOf(scene);
  const { focus } = scene.frame;
  const { nodes } = scene.layout.drawing;
  return {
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
  return new Region(element('section', { class: 'legend', 'aria-label': 'Legend' }), ({ heat, focus }) => [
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
      focus === undefined ? undefined : key('path', focus),
    ),
  ]);
}
