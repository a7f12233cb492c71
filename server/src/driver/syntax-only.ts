import { Semantics } from '../semantics/semantics';
import type { Source } from '../syntax/source';
import type { CheckedFile } from './checked-file';
import { SourceAnalysis, type Analysis } from './source-analysis';

class WithoutMacros extends Semantics {
  override macrosCalledBy(): [] {
    return [];
  }
}

/** The findings that need no other file, to show while the rest are worked out. */
export function analyseSyntax({ crate, placement: { node }, settings, parts }: CheckedFile, source: Source): Analysis {
  const lints = settings.lints.filter(({ needs }) => needs === 'syntax');
  const semantics = new WithoutMacros(crate, crate.moduleOfFile(node), node.file);
  // A part's key must differ from that of its whole check.
  return new SourceAnalysis(source, semantics, { ...settings, lints }, (hash, compute) =>
    parts.reuse(-hash - 1, compute),
  ).run();
}
