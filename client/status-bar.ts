import { Disposable, MarkdownString, StatusBarAlignment, ThemeColor, window } from 'vscode';
import {
  counted,
  describeCounts,
  describeReadiness,
  undecidedNoteFor,
  type PackageReadiness,
  type Readiness,
} from '../server/src/lsp/wire/protocol';
import { activePackage } from './packages';
import type { Server } from './server';

const MOST_TOOLTIP_ROWS = 12;

function iconOf({ ready }: Pick<PackageReadiness, 'ready'>, isScanning: boolean): string {
  return ready ? '$(check)' : isScanning ? '$(sync~spin)' : '$(arrow-circle-up)';
}

/** Names come from the user's manifests, so they go in as text. */
function tooltipOf(heading: string, rows: readonly [name: string, state: string][], notes: string[]): MarkdownString {
  const tooltip = new MarkdownString('**').appendText(heading).appendMarkdown('**\n\n');
  for (const [name, state] of rows.slice(0, MOST_TOOLTIP_ROWS)) {
    tooltip.appendMarkdown('- ').appendText(name).appendMarkdown(`: ${state}\n`);
  }
  if (rows.length > MOST_TOOLTIP_ROWS) tooltip.appendMarkdown(`- and ${rows.length - MOST_TOOLTIP_ROWS} more\n`);
  for (const note of [...notes, 'Click for actions.'])
    tooltip.appendMarkdown('\n').appendText(note).appendMarkdown('\n');
  return tooltip;
}

function tooltipOfPackage(entry: PackageReadiness, general: readonly string[] = []): MarkdownString {
  const { unscannedFiles, skippedFiles, incompleteFiles, undecided } = entry.counts;
  const notes = [
    ...(undecided > 0 ? [undecidedNoteFor(entry)] : []),
    ...(unscannedFiles > 0 ? [`${counted(unscannedFiles, 'file')} still to scan.`] : []),
    ...(skippedFiles > 0 ? [`${counted(skippedFiles, 'file')} could not be checked; the view says why.`] : []),
    ...(incompleteFiles > 0 ? [`Syntax errors in ${counted(incompleteFiles, 'file')} may hide findings.`] : []),
  ];
  const rows = entry.lints.map((counts): [string, string] => [counts.lint, describeCounts(counts).join(', ')]);
  return tooltipOf(`${entry.name} ${describeReadiness(entry)}`, rows, [...notes, ...general]);
}

/** The active file's package, or else the whole workspace. */
export class StatusBar extends Disposable {
  private readonly item = window.createStatusBarItem('readiness', StatusBarAlignment.Left, 0);

  constructor(private readonly server: Server) {
    const listeners = [server.onDidChange(() => this.draw()), window.onDidChangeActiveTextEditor(() => this.draw())];
    super(() => Disposable.from(this.item, ...listeners).dispose());
    this.item.name = 'Rust Edition Readiness';
    this.draw();
  }

  private draw(): void {
    const { readiness, isOff } = this.server;
    if (isOff) return this.item.hide();
    this.item.command = readiness ? 'rustEdition.showActions' : 'rustEdition.restartServer';
    this.item.backgroundColor = readiness ? undefined : new ThemeColor('statusBarItem.errorBackground');
    if (!readiness) return this.show('$(error) Rust Edition: stopped', 'The server has stopped. Click to restart it.');
    const { packages, scanning } = readiness;
    const entry = activePackage(readiness) ?? (packages.length === 1 ? packages[0] : undefined);
    if (entry)
      this.show(`${iconOf(entry, scanning)} ${describeReadiness(entry)}`, tooltipOfPackage(entry, readiness.notes));
    else if (packages.length > 0) this.drawWorkspace(readiness);
    else if (scanning) this.show('$(sync~spin) Rust Edition: scanning', 'Looking for packages.');
    else this.item.hide();
  }

  private drawWorkspace({ packages, scanning, notes: general = [] }: Readiness): void {
    const ready = packages.filter((entry) => entry.ready).length;
    const state = scanning ? 'scanning' : `${ready} of ${packages.length} ready`;
    const rows = packages.map((entry): [string, string] => [entry.name, describeReadiness(entry)]);
    const icon = iconOf({ ready: ready === packages.length }, scanning);
    const notes = packages.some(({ counts }) => counts.undecided > 0) ? [undecidedNoteFor(...packages)] : [];
    this.show(
      `${icon} Rust Edition: ${state}`,
      tooltipOf(counted(packages.length, 'package'), rows, [...notes, ...general]),
    );
  }

  private show(text: string, tooltip: string | MarkdownString): void {
    this.item.text = text;
    this.item.tooltip = tooltip;
    this.item.show();
  }
}
