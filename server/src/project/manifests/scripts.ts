import { basename, dirname, extname } from 'node:path';
import type { Database } from '../../query/database';
import { digestOf } from '../../query/digest';
import type { Query } from '../../query/query';
import { NEWEST_EDITION } from '../../syntax/edition';
import { frontmatterAt } from '../../syntax/frontmatter';
import { endOfShebang } from '../../syntax/tokens/lexer';
import type { DiskView } from '../files/disk-view';
import type { FileStore } from '../files/file-store';
import type { Package } from '../model';
import { lintLevelsOf, type PackageState } from '../workspaces/packages';
import { environmentOf } from './environment';
import { editionOf, parseEmbeddedManifest } from './manifest';
import { dependenciesOf } from './manifest-dependencies';
import { readSettings } from './settings';

const RUNS_CARGO = /^#!.*\bcargo(?=\s|$)/;

/**
 * The manifest of a Cargo script, with blanks for what stands before it, so that its offsets are those of the file.
 * Undefined if the text is no script.
 */
export function embeddedManifestIn(text: string): string | undefined {
  const shebang = endOfShebang(text);
  const frontmatter = frontmatterAt(text, shebang);
  if (!frontmatter) return RUNS_CARGO.test(text.slice(0, shebang)) ? '' : undefined;
  const { language = 'cargo', content } = frontmatter;
  if (language !== 'cargo') return undefined;
  return text.slice(0, content.start).replace(/[^\r\n]/g, ' ') + text.slice(content.start, content.end);
}

function packageOfScript(file: string, text: string, disk: DiskView): PackageState {
  const manifest = parseEmbeddedManifest(file, text);
  if ('reason' in manifest) return { problem: manifest };
  const field = (key: string): string | undefined => manifest.package?.get(key)?.string;
  const name = field('name') ?? basename(file, extname(file));
  // Unlike a package, a script that names no edition is on the newest.
  const edition = editionOf(manifest.package?.get('edition')) ?? NEWEST_EDITION;
  const { settings, problem } = readSettings(manifest, 'package');
  const script: Package = {
    origin: 'script',
    name,
    version: field('version') ?? '0.0.0',
    directory: dirname(file),
    manifestFile: file,
    workspaceManifestFile: file,
    edition,
    inheritsEdition: false,
    rustVersion: field('rust-version'),
    publishing: 'never',
    targets: [
      {
        kind: 'bin',
        crateName: name.replaceAll('-', '_'),
        rootFile: file,
        edition,
        isProcMacro: false,
        hasDoctests: false,
      },
    ],
    dependencies: dependenciesOf(manifest, undefined),
    lintLevels: lintLevelsOf(manifest, undefined),
    environment: environmentOf(manifest, undefined, disk),
    settings,
  };
  return { package: script, problem };
}

/** Cargo scripts: Rust files that are a package each. Only their manifest is an input, so an edit of the code changes nothing here. */
export class Scripts {
  private readonly manifests: Query<string | undefined>;
  private readonly states: Query<PackageState | undefined>;

  constructor(database: Database, files: FileStore, disk: DiskView, onChange: () => void) {
    const read = (file: string): string | undefined => embeddedManifestIn(files.tryRead(file) ?? '');
    this.manifests = database.define({
      name: 'frontmatter',
      isInput: true,
      compute: read,
      digest: (text) => (text === undefined ? '' : digestOf(text)),
    });
    this.states = database.define({
      name: 'script',
      compute: (file) => {
        const text = this.manifests.get(file);
        return text === undefined ? undefined : packageOfScript(file, text, disk);
      },
    });
    files.onChange((file) => {
      const known = this.manifests.peek(file);
      if (known && known.value === read(file)) return;
      this.manifests.invalidate(file);
      if (known) onChange();
    });
  }

  /** Undefined if the file is no script. */
  at(file: string): PackageState | undefined {
    return this.states.get(file);
  }
}
