import * as vscode from 'vscode';

const previous = new WeakMap<vscode.TextDocument, string>();

/** Asks what to vary and over how many seeds. Returns the options for `noc sweep`. */
export async function askForSweep(document: vscode.TextDocument): Promise<string[] | undefined> {
  const answer = await vscode.window.showInputBox({
    title: 'Sweep: what to vary',
    prompt: 'Params or settings with their values, such as load=0.1..0.5:0.05; router.vcs=2,4',
    value: previous.get(document) ?? suggestion(document.getText()),
    ignoreFocusOut: true,
    validateInput: (text) => {
      const given = axes(text);
      return given.length > 0 && given.every((axis) => /.=./.test(axis)) ? null : 'Write NAME=A,B,C.';
    },
  });
  if (!answer) return undefined;
  previous.set(document, answer);

  const seeds = await vscode.window.showQuickPick(
    [1, 3, 5, 10].map((count) => ({
      count,
      label: count === 1 ? '1 seed' : `${count} seeds`,
      description: count === 1 ? 'fastest' : 'with 95% confidence intervals',
    })),
    { title: 'Sweep: runs per point' },
  );
  return seeds && [...axes(answer).flatMap((axis) => ['--vary', axis]), '--seeds', String(seeds.count)];
}

function axes(text: string): string[] {
  return text
    .split(';')
    .map((axis) => axis.trim())
    .filter(Boolean);
}

/** Loads up to twice the file's own, if it has a param that is a rate. */
function suggestion(text: string): string {
  const rate = /^\s*param\s+(\w+)\s*=\s*([\d.]+)\s*\w+\/\w+/m.exec(text);
  if (!rate) return 'traffic.rate=0.05,0.1,0.2,0.3,0.4';
  const values = [1, 2, 3, 4, 5, 6, 7, 8].map((step) =>
    Number(((Number(rate[2]) * step) / 4).toPrecision(3)),
  );
  return `${rate[1]}=${values.join(',')}`;
}
