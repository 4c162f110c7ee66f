import { field, oneOf, orNull, Types } from '../../inspect/values.ts';
import { boolean, choice, setting } from '../../parts/settings.ts';
import { defineRouter, type Site } from '../router.ts';
import { depth } from '../settings.ts';
import { StateMachineBank } from './bank.ts';
import { ControllerEvents, durations, stateNames, Step } from './controller.ts';

const settings = {
  depth: { ...depth, default: 16 },
  control: setting(
    choice({
      logic: 'Every state takes a cycle.',
      rom: 'The controller and the routes are tables in ROM. A state takes two cycles, and `route` three.',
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

type At = Site<StateMachineBank>;

function unitOf({ bank, router }: At): number {
  return bank.simulation.wiring.unit[router];
}

function portName({ bank, router }: At, port: number): string | null {
  return port < 0 ? null : bank.simulation.model.topology.routers[router].ports[port];
}

export const stateMachine = defineRouter<typeof settings, StateMachineBank>({
  variant: 'state_machine',
  doc: 'A wormhole router in which one state machine polls the inputs, and reads, routes and sends for one at a time.',
  settings,
  events: Object.values(ControllerEvents),
  fields: {
    router: {
      state: field(
        oneOf(stateNames),
        "The controller's state.",
        (it) => stateNames[it.bank.state[unitOf(it)]],
      ),
      polled: field(Types.port, 'The input that it is at.', (it) =>
        portName(it, it.bank.polledPort(unitOf(it))),
      ),
      route_address: field(Types.node, 'The destination that it looked up last.', (it) =>
        orNull(it.bank.lookedUp[unitOf(it)]),
      ),
      route_word: field(Types.port, 'The output that this gave.', (it) =>
        portName(it, it.bank.found[unitOf(it)]),
      ),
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
    new StateMachineBank(durations[settings.control], settings.burst_mode, routers, simulation),
});
