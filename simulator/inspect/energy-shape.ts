// Energy, for `expect` and for the debugger.
import { energyUnit } from '../meter/meter.ts';
import type { Model } from '../model.ts';
import type { EnergyFigures, EnergySplit } from '../result.ts';
import { energyText } from '../summary.ts';
import { Collection, field, type Fields, listOf, Shape, Types, type ValueType } from './values.ts';

/** Relative energies are plain numbers, so that they cannot be compared with picojoules. */
function energyType(model: Model): ValueType {
  return energyUnit(model) === 'pJ' ? { kind: 'number', dimension: 'energy' } : Types.count;
}

function splitFields(type: ValueType): Fields<EnergySplit> {
  return {
    total: field(type, 'All components together.', (it) => it.total),
    buffer: field(type, 'Writing and reading buffers.', (it) => it.buffer),
    crossbar: field(type, 'Crossing switches.', (it) => it.crossbar),
    arbiter: field(type, 'Winning switches.', (it) => it.arbiter),
    link: field(type, 'Crossing links. A router pays for those that leave it or its nodes.', (it) => it.link),
    leakage: field(type, 'Spent whether busy or not.', (it) => it.leakage),
  };
}

export function energySplitShape(model: Model): Shape<EnergySplit> {
  return new Shape('energy', splitFields(energyType(model)), (it) => energyText(it.total, energyUnit(model)));
}

export function energyShape(model: Model): Shape<EnergyFigures> {
  const type = energyType(model);
  const split = energySplitShape(model);
  return new Shape<EnergyFigures>(
    'energy figures',
    {
      ...splitFields(type),
      perCycle: field(type, 'The mean power. At 1 GHz, 1 pJ a cycle is 1 mW.', (it) => it.perCycle),
      perFlit: field(type, 'For each flit delivered.', (it) => it.perFlit),
      routers: field(listOf(split.type), 'Of every router, by id.', (it) =>
        Collection.of(it.routers, (one) => split.of(one)),
      ),
      links: field(listOf(type), 'Of every link between routers, by id.', (it) =>
        Collection.of(it.links, (one) => one),
      ),
    },
    (it) => split.summary(it),
  );
}
