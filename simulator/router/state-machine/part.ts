import { Collection, field, listOf, oneOf, orNull, Types } from '../../inspect/values.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { boolean, choice, setting } from '../../parts/settings.ts';
import { defineRouter, unitOf } from '../router.ts';
import { depth } from '../settings.ts';
import { StateMachineBank } from './bank.ts';
import { ControllerEvents, durations, stateNames, Step } from './controller.ts';
import { MOST_WORDS, romOf, wordsPerRom } from './route-rom.ts';

const settings = {
  depth: { ...depth, default: 16 },
  control: setting(
    choice({
      logic: 'Routes are computed, and every state takes a cycle.',
      rom: 'Routes are read from a ROM, and so is the next state. A state takes two cycles, and `route` three.',
    }),
    'logic',
    'What the controller is built from.',
    ControllerEvents.enter,
  ),
  burst_mode: setting(
    boolean,
    true,
    'Whether it skips empty inputs, and sends flit after flit of a packet. Otherwise each flit takes all the states.',
  ),
};

function check({ settings: own }: Block<typeof settings>, model: Model): Problem[] {
  if (own.control !== 'rom') return [];
  const routers = [...model.routers.keys()].filter((router) => model.routers[router].settings === own);
  if (routers.length * wordsPerRom(model) > MOST_WORDS) {
    const message = `The route ROMs would hold over ${MOST_WORDS.toLocaleString('en-US')} words. Use \`control = logic\`, or a smaller network.`;
    return [refuse('too-large', message, 'control')];
  }
  if (routers.every((router) => romOf(model, router))) return [];
  const message = `A route ROM holds one output for each destination, and \`${model.routingBlock.part.variant}\` routing needs more here. Use \`control = logic\`, or a routing such as \`xy\` or \`edxy\`.`;
  return [refuse('incompatible', message, 'control')];
}

export const stateMachine = defineRouter<typeof settings, StateMachineBank>({
  variant: 'state_machine',
  doc: 'A wormhole router in which one state machine polls the inputs, and reads, routes and sends for one at a time.',
  settings,
  check,
  events: Object.values(ControllerEvents),
  fields: {
    router: {
      state: field(
        oneOf(stateNames),
        "The controller's state.",
        (it) => stateNames[it.bank.state[unitOf(it)]],
      ),
      polled: field(Types.port, 'The input that it is at.', (it) =>
        it.bank.portName(it.router, it.bank.polledPort(unitOf(it))),
      ),
      route_address: field(Types.node, 'The destination that it routed last, by logic or from ROM.', (it) =>
        orNull(it.bank.lookedUp[unitOf(it)]),
      ),
      route_word: field(Types.port, 'The output that this gave.', (it) => {
        const port = it.bank.found[unitOf(it)];
        return port < 0 ? null : it.bank.portName(it.router, port);
      }),
      rom: field(listOf(Types.count), 'The words of its route ROM, by address.', (it) => {
        const words = it.bank.roms?.contents[unitOf(it)];
        return words ? Collection.of(words, orNull) : null;
      }),
      rom_address: field(
        Types.count,
        'Where it read that last: the destination, then any bits of congestion state.',
        (it) => orNull(it.bank.roms?.address[unitOf(it)] ?? -1),
      ),
      rom_word: field(Types.count, 'The word there. Without such bits it is the number of a port.', (it) => {
        const { roms } = it.bank;
        return orNull(roms?.contents[unitOf(it)][roms.address[unitOf(it)]] ?? -1);
      }),
    },
  },
  profile({ settings }) {
    const cycles: readonly number[] = durations[settings.control];
    const round = cycles.reduce((a, b) => a + b);
    return {
      vcs: 1,
      depth: settings.depth,
      vcReuse: 'tail_sent',
      link: 'valid_ready',
      timing: { head: round - 1, body: cycles[Step.Send] - 1, exact: false },
      datapath: { rate: 1 / (settings.burst_mode ? cycles[Step.Send] : round - cycles[Step.Route]) },
    };
  },
  create: ({ settings }, routers, simulation) =>
    new StateMachineBank(settings.control, settings.burst_mode, routers, simulation),
});
