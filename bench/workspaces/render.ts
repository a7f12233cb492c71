import { figure, sum, table } from '../support/figures';
import type { WorkspaceResult } from './measure';

const nameOf = ({ name, heldOut }: WorkspaceResult): string => (heldOut ? `${name} (held out)` : name);

function commandRow(title: string, results: readonly WorkspaceResult[]): (string | number)[] {
  const total = (key: Exclude<keyof WorkspaceResult, 'name' | 'heldOut' | 'server'>): number =>
    sum(results.map((result) => result[key]));
  const againstParse = (seconds: number): string =>
    `${figure(seconds / total('parseSeconds'), 1, '×')} (${figure(seconds, 1, ' s')})`;
  return [
    ...[title, total('lines'), figure(total('parseSeconds'), 1, ' s')],
    ...(['coldSeconds', 'dependenciesSeconds', 'allEditedSeconds', 'editedSeconds', 'movedSeconds'] as const).map(
      (key) => againstParse(total(key)),
    ),
    figure(Math.max(...results.map(({ peakMegabytes }) => peakMegabytes)), 0, ' MB'),
    figure(total('fourThreadsCost') / results.length, 1, '×'),
    ...[total('certainDrops'), total('possible'), total('undecided')],
  ];
}

export function renderWorkspaces(results: WorkspaceResult[]): string {
  const serverRows = results.flatMap(({ server, ...rest }) =>
    server
      ? [
          [
            nameOf(rest),
            server.lines,
            figure(server.startMs, 0, ' ms'),
            figure(server.slowestFirstMs, 0, ' ms'),
            figure(server.keystrokeMs, 0, ' ms'),
            figure(server.peakMegabytes, 0, ' MB'),
            figure(server.readySeconds, 1, ' s'),
          ],
        ]
      : [],
  );
  const command = table(
    [
      'Workspace',
      'Lines',
      'Bare parse',
      '`check`, empty cache',
      'Only dependencies cached',
      'All files edited',
      'One edit',
      'Another checkout',
      'Peak memory',
      'CPU time, 4 threads',
      'Certain drop order',
      'Possible',
      'Undecided',
    ],
    [...results.map((result) => commandRow(nameOf(result), [result])), commandRow('**All**', results)],
  );
  const server = table(
    [
      'Server',
      "Open file's lines",
      'First diagnostics',
      'Slowest of 60 keystrokes',
      'p95 of 100',
      'Peak memory',
      'Ready, filled cache',
    ],
    serverRows,
  );
  return serverRows.length > 0 ? `${command}\n\n${server}` : command;
}
