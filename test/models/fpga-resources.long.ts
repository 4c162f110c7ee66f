import assert from 'node:assert/strict';
import { arrivalInterval } from '../../reproduce/fpga-resources.ts';
import { within } from '../../reproduce/study.ts';

describe('state-machine routers against their source', function () {
  this.timeout(0);

  it('have 66.2 cycles between arrivals under XY and logic control', () => {
    assert.ok(within(arrivalInterval('xy-logic'), 66.2, 0.15));
  });

  it('take 1.5 to 2.4 times as long under ROM control', () => {
    for (const routing of ['xy', 'edxy']) {
      const penalty = arrivalInterval(`${routing}-rom`) / arrivalInterval(`${routing}-logic`);
      assert.ok(penalty >= 1.5 && penalty <= 2.4, `${routing}: ${penalty}`);
    }
  });

  it('cannot get below 164 cycles if every flit takes all the states', () => {
    assert.ok(arrivalInterval('xy-logic', false) >= 164);
  });
});
