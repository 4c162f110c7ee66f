import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';

/** Says on the stopped line where the flit is and why it waits. A side bar is too narrow for a sentence. */
export function registerInlineValues(): vscode.Disposable {
  return vscode.languages.registerInlineValuesProvider('noc', {
    async provideInlineValues(_document, _viewPort, { frameId, stoppedLocation }) {
      const session = vscode.debug.activeDebugSession;
      if (session?.type !== 'noc') return [];
      const { scopes } = (await session.customRequest('scopes', {
        frameId,
      })) as DebugProtocol.ScopesResponse['body'];
      const event = scopes.find(({ name }) => name === 'Event');
      if (!event) return [];
      const { variables } = (await session.customRequest('variables', {
        variablesReference: event.variablesReference,
      })) as DebugProtocol.VariablesResponse['body'];

      const [flit, where, waiting] = ['flit', 'where', 'waiting'].map(
        (row) => variables.find(({ name }) => name === row)?.value,
      );
      if (!flit || !where) return [];
      const [label] = flit.split(' ');
      const text = `${label}: ${where}${waiting ? `, waiting ${waiting}` : ''}`;
      return [new vscode.InlineValueText(stoppedLocation, text)];
    },
  });
}
