import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { resultOf } from '../support/simulate.ts';

describe('samples of topologies and routings', () => {
  for (const folder of ['samples/topologies', 'samples/routing']) {
    for (const file of readdirSync(folder)) {
      it(`${folder}/${file} meets its expectations`, () => {
        const { success, failures } = resultOf(readFileSync(`${folder}/${file}`, 'utf8'));
        assert.deepEqual({ success, failures }, { success: true, failures: [] });
      });
    }
  }
});
