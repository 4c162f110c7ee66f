import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, root } from '../../scripts/project.ts';

const sources = {
  'npm pack': (folder) => {
    npm(root, 'pack', '--silent', '--pack-destination', folder);
    return path.join(
      folder,
      fs.readdirSync(folder).find((file) => file.endsWith('.tgz')),
    );
  },
  'a git URL': () => `git+${pathToFileURL(root).href}`,
};

for (const [name, source] of Object.entries(sources)) {
  describe(`noc, installed elsewhere from ${name}`, () => {
    let folder;
    const noc = (...args) => npm(folder, 'exec', '--offline', '--', 'noc', ...args);

    before(() => {
      folder = fs.mkdtempSync(path.join(os.tmpdir(), 'flitscope installé '));
      fs.writeFileSync(path.join(folder, 'package.json'), '{}');
      npm(
        folder,
        'install',
        '--no-audit',
        '--no-fund',
        '--prefer-offline',
        '--loglevel=error',
        source(folder),
      );
    });

    after(() => fs.rmSync(folder, { recursive: true }));

    it('runs a sample that came with it', () => {
      const { verdict, packets } = JSON.parse(
        noc('run', 'node_modules/flitscope/samples/one-packet.noc', '--json'),
      );
      assert.equal(verdict, 'completed');
      assert.equal(packets.delivered, 1);
    });

    it('solves for peak power with the solver that came with it', () => {
      const text = noc('peak-power', 'node_modules/flitscope/samples/models/peak-power-traffic/mesh.noc');
      assert.match(text, /Proven optimal/);
      assert.match(text, /352 of 352 links/);
    });

    it('sweeps with two jobs, across an include and into a folder with a space and an accent', () => {
      fs.writeFileSync(path.join(folder, 'réseau 4x4.noc'), 'topology mesh { size = 4x4 }');
      fs.writeFileSync(
        path.join(folder, 'load.noc'),
        'include "réseau 4x4.noc"\nparam load = 0.1 flits/cycle\ntraffic uniform { rate = load }',
      );
      noc('sweep', 'load.noc', '--vary', 'load=0.1,0.2,0.3', '--jobs', '2', '--out', 'mes résultats');
      const read = (file) => fs.readFileSync(path.join(folder, 'mes résultats', file), 'utf8');
      assert.equal(read('results.csv').match(/completed/g).length, 3);
      assert.match(read('report.html'), /<svg/);
    });
  });
}
