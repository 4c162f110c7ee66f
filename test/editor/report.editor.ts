import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { useEditor } from './harness.ts';

const network = (measure) => `param load = 0.2 flits/cycle
topology mesh { size = 4x4 }
traffic uniform { rate = load }
run { warmup = 500 cycles; measure = ${measure} cycles }
`;

describe('runs, sweeps and imports in the editor', () => {
  const editor = useEditor({
    files: {
      'curve.noc': network(2000),
      'endless.noc': network(1_000_000_000),
      'broken.noc': 'topology mesh { size = 4x4 }\nrouting nonsense\n',
      'booksim.cfg': 'topology = mesh; k = 3; n = 2; routing_function = dor; injection_rate = 0.01;',
    },
  });
  const read = (file) => fs.readFileSync(path.join(editor.folder, file), 'utf8');

  async function sweep(vary, seeds) {
    await editor.command('Flitscope: Sweep Network');
    await editor.see('.quick-input-title', 'what to vary');
    await editor.page.locator('.quick-input-box input').fill(vary);
    await editor.page.keyboard.press('Enter');
    await editor.click('.quick-input-list .monaco-list-row', seeds);
  }

  beforeEach(() => editor.command('View: Close All Editor Groups'));

  it('runs from the code lens and shows the report', async () => {
    await editor.open('curve.noc');
    await editor.click('.codelens-decoration a', 'Run');
    await editor.see('.tab', 'Report: curve.noc');
    await editor
      .webview()
      .getByText(/completed/i)
      .first()
      .waitFor();
    await editor.screenshot('report-run');
  });

  it('says why a run is refused', async () => {
    await editor.open('broken.noc');
    await editor.command('Flitscope: Run Network');
    await editor.see('.notification-toast', /broken\.noc:2:9: error/);
  });

  it('shows progress, and cancels', async () => {
    await editor.open('endless.noc');
    await editor.command('Flitscope: Run Network');
    await editor.see('.notification-toast', /Running endless\.noc: .*\d/);
    await editor.click('.notification-toast .monaco-button', 'Cancel');
    await editor.command('Output: Show Output Channels');
    await editor.pick('Flitscope Runs');
    await editor.see('.output-view .view-line', /Cancelled/);
  });

  it('imports a BookSim config as a file beside it', async () => {
    await (await editor.see('.explorer-item', 'booksim.cfg')).click({ button: 'right' });
    await editor.menu('Import BookSim');
    await editor.see('.tab.active', 'booksim.noc');
    assert.match(read('booksim.noc'), /size = 3x3/);
  });

  it('sweeps, shows the curve, and debugs exactly the run that is clicked', async () => {
    await editor.open('curve.noc');
    await sweep('load=0.1,0.3,0.4', '3 seeds');
    const point = editor.webview().locator(`svg [data-run*='0.3']`).first();
    await point.waitFor();
    await editor.screenshot('report-sweep');
    const { seed } = JSON.parse(await point.getAttribute('data-run'));
    const [header, ...rows] = read('curve-sweep/results.csv').trim().split(/\r?\n/);
    const column = (row, name) => row.split(',')[header.split(',').indexOf(name)];
    const row = rows.find((it) => parseFloat(column(it, 'load')) === 0.3 && +column(it, 'seed') === seed);

    await point.click();
    await editor.see('.debug-call-stack .monaco-list-row', 'network, cycle 0');
    await editor.click('.debug-toolbar .codicon-debug-continue');
    await editor.see('.repl .monaco-list-row', /Completed/);
    await editor.evaluate('stats.delivered');
    await editor.see('.repl .evaluation-result', new RegExp(`^${column(row, 'packets.delivered')}$`));
  });
});
