import { dirname, join } from 'node:path';
import { editionOf } from '../../project/manifests/manifest';
import type { Package } from '../../project/model';
import { manifestIn } from '../../project/files/paths';
import { TomlValue } from '../../project/manifests/toml';
import { setString } from '../../project/manifests/toml-edits';
import type { Edition } from '../../syntax/edition';
import type { Span } from '../../syntax/text';
import type { Edit, Fix } from '../declaration';
import { hasImportsInOldOrder } from './import-order';
import {
  arrivesAt,
  editionSpanOf,
  type ManifestFinding,
  type ManifestLint,
  type RustfmtContext,
} from './manifest-lint';
import { nameStyle, namesStyle, OLD_STYLE, rustfmtConfigsOf } from './rustfmt-config';

function styleChange(span: Span, impact: 'warning' | 'harmless', editOf: (style: Edition) => Edit): ManifestFinding {
  const fix = (verb: string, style: Edition): Fix => ({
    title: `${verb} with \`style_edition = "${style}"\` in rustfmt.toml`,
    applicability: 'review',
    edits: [editOf(style)],
  });
  const message = 'with edition 2024, rustfmt formats some code and sorts imports differently';
  const fixes = [fix('Keep the old style', OLD_STYLE), fix('Take the new style now', 2024)];
  return { edition: 2024, span, message, impact, fixes };
}

function packagesFormattedBy({ file, files, projects }: RustfmtContext): Package[] {
  const [owner, manifest] = [projects.packageOf(file), manifestIn(dirname(file))];
  const listed = owner ? projects.membersOf(owner) : files.exists(manifest) && projects.packagesUnder(manifest);
  const candidates = listed || projects.discover([dirname(file)]).packages;
  return candidates.filter((member) => rustfmtConfigsOf(files, member).includes(file));
}

function* staleEdition(config: TomlValue, members: Package[]): Generator<ManifestFinding> {
  const value = config.get('edition');
  const named = editionOf(value);
  const edition = Math.min(...members.map((member) => member.edition)) as Edition;
  if (!value || !named || members.length === 0 || named >= edition) return;
  const edits = [setString(value, String(edition))];
  yield {
    edition,
    span: value.span,
    message: `run by itself, as editors do, rustfmt reads this edition ${edition} code as edition ${named}`,
    impact: 'warning',
    fixes: [{ title: `Write \`edition = "${edition}"\``, applicability: 'review', edits }],
  };
}

export const rustfmtStyleEdition: ManifestLint = {
  name: 'rustfmt_style_edition',
  edition: 2024,
  phase: 'bump',
  guidePage: 'rustfmt-style-edition',
  summary: 'The style of rustfmt follows the edition unless `style_edition` names one.',
  explanation:
    'After the bump, `cargo fmt` uses the 2024 style: imports are sorted differently and some expressions are laid ' +
    'out anew, so `cargo fmt --check` may fail. `style_edition` makes that a separate change. The finding is a ' +
    'warning where the project has a `rustfmt.toml`, or a list of imports such as `{stdin, Read}` that will be ' +
    'sorted anew. Otherwise it is harmless. An `edition` in that file that is older than the code is reported too, because rustfmt uses it whenever Cargo does not start it.',
  example: { language: 'toml', before: 'max_width = 80', after: 'max_width = 80\nstyle_edition = "2021"' },
  blindSpots:
    "The other lines that would be formatted differently, which only rustfmt knows, and the configuration in a user's home folder.",
  *checkManifest({ manifest, owner, projects, files, target }) {
    if (owner && owner.workspaceManifestFile !== manifest.file) return;
    const members = projects.packagesUnder(manifest.file);
    const isExposed = (member: Package): boolean =>
      arrivesAt(member, target, 2024) && member.targets.length > 0 && rustfmtConfigsOf(files, member).length === 0;
    const file = join(manifest.directory, 'rustfmt.toml');
    if (files.exists(file) || !members.some(isExposed)) return;
    // Many projects without that file are not formatted at all, or would not change.
    const isResorted = (source: string): boolean =>
      source.endsWith('.rs') && hasImportsInOldOrder(files.tryRead(source) ?? '');
    const changes = members
      .filter(isExposed)
      .some(({ directory }) => projects.discover([directory]).files.some(isResorted));
    yield styleChange(editionSpanOf(manifest), changes ? 'warning' : 'harmless', (style) => ({
      ...nameStyle('', new TomlValue(), style),
      file,
    }));
  },
  *checkRustfmt(cx) {
    const { text, config, target } = cx;
    const members = packagesFormattedBy(cx);
    yield* staleEdition(config, members);
    if (namesStyle(config) || config.get('disable_all_formatting')?.boolean) return;
    if (!members.some((member) => arrivesAt(member, target, 2024))) return;
    const [first] = config.entries?.values() ?? [];
    const { keySpan } = config.get('edition') ?? first ?? config;
    yield styleChange(keySpan, 'warning', (style) => nameStyle(text, config, style));
  },
};
