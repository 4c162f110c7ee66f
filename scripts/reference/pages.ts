// The generated pages, from the descriptions that the checker and the editor use too.
import { nodeHost } from '../../server/files/host.ts';
import {
  choicesOf,
  describeDefault,
  describeValues,
  headerOf,
  paragraphs,
  typesIn,
} from '../../server/language/editor/describe.ts';
import { runVocabulary } from '../../server/language/expressions/trigger.ts';
import { codes, compile } from '../../server/language/index.ts';
import { statementKeywords } from '../../server/language/syntax/ast.ts';
import { functions } from '../../server/language/values/arithmetic.ts';
import { resultShape } from '../../simulator/inspect/result-shape.ts';
import { CoreEvents, type EventType } from '../../simulator/kernel/events.ts';
import type { InstrumentPart } from '../../simulator/kernel/instrument.ts';
import { type Keyword, keywords } from '../../simulator/parts/keywords.ts';
import type { Part } from '../../simulator/parts/part.ts';
import { parts, variantsOf } from '../../simulator/parts/registry.ts';
import type { Setting } from '../../simulator/parts/settings.ts';
import type { RouterPart } from '../../simulator/router/router.ts';
import type { RoutingPart } from '../../simulator/routing/routing.ts';
import type { TrafficPart } from '../../simulator/traffic/traffic.ts';
import { fieldRows, fieldTable, table } from './markdown.ts';

const GENERATED = '<!-- Written by `npm run docs` from the descriptions in the code. Change those. -->';

const TARGETS: Readonly<Record<Keyword['target'], string>> = {
  none: '',
  routers: ' [at ROUTERS]',
  nodes: ' [at NODES]',
  links: ' [ROUTERS -> ROUTERS | at ROUTERS]',
  pair: ' NODES -> NODES',
};

const ROUTER_LEVELS = {
  router: 'router.',
  input: 'router.in.PORT.',
  inputVc: 'router.in.PORT.vc[i].',
  output: 'router.out.PORT.',
  outputVc: 'router.out.PORT.vc[i].',
} as const;

export function diagnosticsPage(): string {
  return paragraphs(
    GENERATED,
    '# Diagnostics',
    'The editor and `noc check` give each diagnostic one of these codes. Its message says what to do in the case at hand. An error keeps the file from running; a warning or a hint does not. The exception is what the [analyses](analyses.md) find: a run starts without them, so that a bad route can be debugged, and fails or is stranded when a packet takes it.',
    table(
      ['Code', 'Meaning'],
      Object.entries(codes)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([code, doc]) => [`\`${code}\``, doc]),
    ),
  );
}

export function referencePage(): string {
  const { model } = compile('/reference.noc', nodeHost, { text: 'topology mesh { size = 2x2 }' });
  if (!model) throw new Error('The smallest network does not compile.');
  const { shape, lookups = {} } = runVocabulary(model);
  const listed = new Map<string, string>();
  const found = Object.entries(lookups).filter(([name]) => !(name in shape.fields));
  const byId = Object.fromEntries(found.map(([name, lookup]) => [`${name}(ID)`, lookup]));
  const described = new Map<Setting, string>();
  return paragraphs(
    GENERATED,
    '# Language reference',
    'Every block, setting, event and field. [The language](language.md) gives the grammar, the units and the selections.',
    table(
      ['Statement', 'Meaning'],
      [
        ...Object.entries(keywords).map(([word, { doc }]) => [`[\`${word}\`](#${word})`, doc]),
        ...Object.entries(statementKeywords).map(([word, doc]) => [`\`${word}\``, doc]),
      ],
    ),
    'After the blocks come the [events](#events), the [fields of a run](#fields-of-a-run), the [fields of the result](#fields-of-the-result) and the [functions](#functions).',
    ...Object.keys(keywords).map((word) => keywordSection(word, described)),
    '## Events',
    'Every network has these. A part lists those that it adds.',
    eventTable(Object.values(CoreEvents)),
    '## Fields of a run',
    'For conditions, watches and the debug console, with the default router. A part lists those that it adds. Nodes and routers also have `.id`, `.x`, `.y` and `.z`, and lists have `.length`. `stats.probes.NAME` counts the hits of a probe, and `stats.metrics` holds the metrics of the parts.',
    fieldTable(fieldRows({ ...shape.fields, ...byId }, '', listed)),
    '## Fields of the result',
    'For `expect`. `traffic.NAME` has the packets, latency, hops and throughput of one traffic name, `probes.NAME` the hits of a probe, and `metrics` the metrics of the parts.',
    fieldTable(fieldRows(resultShape(model).fields)),
    '## Functions',
    table(
      ['Function', 'Gives'],
      Object.entries({ ...lookups, ...functions }).map(([name, { doc }]) => [`\`${name}\``, doc]),
    ),
  );
}

function keywordSection(word: string, described: Map<Setting, string>): string {
  const { doc, target, defaultVariant, breakOn } = keywords[word];
  const variants = variantsOf(word).filter(({ variant }) => variant);
  const common = variants.length > 1 ? sharedSettings(variants) : [];
  const stop = breakOn && `A breakpoint in the block stops on \`${breakOn.name}\`.`;
  const links = variants.map((part) => `[\`${part.variant}\`](#${anchorOf(part)})`);
  return paragraphs(
    `## ${word}`,
    `\`\`\`text\n${word}${variants.length > 0 ? ' VARIANT' : ''}${TARGETS[target]} { ... }\n\`\`\``,
    variants.length > 0 && `${doc} Variants: ${links.join(', ')}.`,
    defaultVariant && `The default is \`${defaultVariant}\`.`,
    variants.length > 0 && stop,
    common.length > 0 && `Every variant has these settings:\n\n${settingTable(common, word, described)}`,
    ...variantsOf(word).map((part) => partSection(part, common, described)),
    variants.length === 0 && stop,
  );
}

type Entry = [key: string, setting: Setting];

function sharedSettings([first, ...others]: readonly Part[]): Entry[] {
  return Object.entries(first.settings).filter(([key, it]) =>
    others.every((part) => part.settings[key] === it),
  );
}

function anchorOf(part: Part): string {
  return headerOf(part).replace(' ', '-');
}

/** `described` has the heading under which each setting has been described, so that none is described twice. */
function partSection(part: Part, common: readonly Entry[], described: Map<Setting, string>): string {
  const entries = Object.entries(part.settings).filter(([key]) => !common.some(([other]) => other === key));
  const elsewhere = new Map<string, string[]>();
  for (const [key, setting] of entries) {
    const heading = described.get(setting);
    if (heading) elsewhere.set(heading, [...(elsewhere.get(heading) ?? []), `\`${key}\``]);
  }
  // Most patterns have nearly all the settings of one other, and the few that they lack are the shorter list.
  const shared = (heading: string, keys: readonly string[]): string => {
    const there = Object.entries(parts.find((it) => headerOf(it) === heading)?.settings ?? {});
    const lacking = there.flatMap(([key, it]) =>
      described.get(it) === heading && !keys.includes(`\`${key}\``) ? `\`${key}\`` : [],
    );
    return lacking.length > 0 && keys.length > 4 * lacking.length
      ? `every setting but ${lacking.join(', ')}`
      : keys.join(', ');
  };
  const own = entries.filter(([, setting]) => !described.has(setting));
  const scopes = own.flatMap(([key, { type }]) =>
    typesIn(type).flatMap((it) => (it.kind === 'expression' ? { key, scope: it.scope } : [])),
  );
  return paragraphs(
    part.variant && `### ${headerOf(part)}`,
    part.doc,
    settingTable(own, headerOf(part), described),
    ...Array.from(
      elsewhere,
      ([heading, keys]) => `As in [\`${heading}\`](#${heading.replace(' ', '-')}): ${shared(heading, keys)}.`,
    ),
    ...[...new Set(scopes.map(({ scope }) => scope))].map((scope) => {
      const keys = scopes.filter((it) => it.scope === scope).map(({ key }) => `\`${key}\``);
      return `In ${keys.join(' and ')}:\n\n${fieldTable(fieldRows(scope.fields))}`;
    }),
    added('Events', part, (it) => eventTable(withObserver(it).flatMap(({ events = [] }) => events))),
    added('Fields', part, (it) => fieldTable(ownFields(it))),
    added('Metrics', part, (it) =>
      fieldTable(withObserver(it).flatMap(({ metrics = {} }) => fieldRows(metrics, 'metrics.'))),
    ),
  );
}

/** A table in full for the first part that has it, and a link to that part for the others. */
function added(title: string, part: Part, tableOf: (part: Part) => string): string {
  const content = tableOf(part);
  const first = content && parts.find((other) => tableOf(other) === content);
  if (!first) return '';
  return first === part
    ? `${title}:\n\n${content}`
    : `${title}: as in [\`${headerOf(first)}\`](#${anchorOf(first)}).`;
}

/** A routing's events and metrics may be those of the instrument that comes with it. */
function withObserver(part: Part): Part[] {
  const { observer } = part as Partial<RoutingPart>;
  return observer ? [part, observer] : [part];
}

function ownFields(part: Part): string[][] {
  const {
    fields = {},
    sourceFields = {},
    packetFields = {},
    routerFields = {},
  } = part as Partial<
    Pick<RouterPart, 'fields'> &
      Pick<TrafficPart, 'sourceFields'> &
      Pick<RoutingPart, 'packetFields'> &
      Pick<InstrumentPart, 'routerFields'>
  >;
  const levels = Object.keys(ROUTER_LEVELS) as (keyof typeof ROUTER_LEVELS)[];
  return [
    ...levels.flatMap((level) => fieldRows(fields[level] ?? {}, ROUTER_LEVELS[level])),
    ...fieldRows(routerFields, ROUTER_LEVELS.router),
    ...fieldRows(packetFields, 'packet.'),
    ...fieldRows(sourceFields, 'node(ID).sources[i].'),
  ];
}

function settingTable(entries: readonly Entry[], heading: string, described: Map<Setting, string>): string {
  for (const [, setting] of entries) described.set(setting, heading);
  return table(
    ['Setting', 'Meaning', 'Takes', 'Default'],
    entries.map(([key, setting]) => [
      `\`${key}\``,
      [setting.doc, ...choicesOf(setting.type).map(([choice, doc]) => `\`${choice}\`: ${doc}`)].join('<br>'),
      describeValues(setting.type),
      describeDefault(setting),
    ]),
  );
}

function eventTable(events: readonly EventType[]): string {
  return table(
    ['Event', 'When', 'Further fields'],
    events.map(({ name, doc, details }) => [
      `\`${name}\``,
      doc,
      Object.entries(details)
        .map(([key, field]) => `\`event.${key}\`: ${field.doc}`)
        .join('<br>'),
    ]),
  );
}
