import { basename, dirname, join, resolve } from 'node:path';
import { isWithin, realPathOf } from '../../project/files/paths';
import { memo } from '../../project/memo';
import type { Package } from '../../project/model';
import type { CompilerError } from '../../engine/verdict';
import { uniqueErrors, type Build, type Unit, type Warning } from './build';
import type { CargoRunner } from './cargo-runner';
import { entriesOf, textIfReadable } from '../../project/files/plain-reads';
import type { Configuration } from './configurations';
import { isError, isLint, parseMessage, primarySpanOf, withCallSites } from './messages';
import type { ArtifactMessage, RustcDiagnostic, RustcSpan, ScriptMessage } from './messages';
import { PROBE_NAME, type Invocation } from './probe';
import { outputsOf, outputText } from './script-outputs';
import type { ProgramResult } from '../tools/program';

/** The `cfg` names that the toolchain, the target and the project's flags set. */
export interface Platform {
  names: string[];
  /** Build scripts and procedural macros are then compiled with other names. */
  isCross: boolean;
}

/** Beside its output, rustc lists the files that it read. */
function sourcesOf({ filenames: [output], target }: ArtifactMessage): string[] {
  const folder = dirname(output ?? '');
  const list =
    target.kind[0] === 'custom-build'
      ? entriesOf(folder).find(({ name }) => name.endsWith('.d'))?.name
      : `${basename(output ?? '').replace(/^lib|\.\w+$/g, '')}.d`;
  const rules = (list && textIfReadable(join(folder, list))?.match(/^[^#\n].*(?=:\r?$)/gm)) || [];
  return rules.map((path) => path.replaceAll('\\ ', ' '));
}

/** Takes in the messages of one run of cargo. */
export class BuildReader {
  readonly artifacts: { member: Package; message: ArtifactMessage }[] = [];
  private readonly probes = new Map<Package | undefined, string>();
  private readonly scripts: ScriptMessage[] = [];
  private readonly errors: CompilerError[] = [];
  /** By their text, since each target says the same again. */
  private readonly forcedWarnings = new Map<string | null, RustcDiagnostic>();
  private readonly warnings = new Map<string | null, Warning>();
  private readonly failedDependencies = new Set<string>();
  private readonly realPaths = new Map<string, string>();

  constructor(
    private readonly runner: CargoRunner,
    private readonly forcedCodesOf: (member: Package) => readonly string[],
    private readonly onCrate: () => void,
  ) {}

  readonly onLine = (line: string): void => {
    const message = parseMessage(line);
    if (message?.reason === 'build-script-executed') this.scripts.push(message);
    if (!message || !('target' in message)) return;
    const member = this.runner.memberAt(message.manifest_path);
    if (message.target.name === PROBE_NAME) {
      if (message.reason === 'compiler-artifact') this.probes.set(member, message.filenames[0]);
    } else if (message.reason === 'compiler-artifact') {
      this.onCrate();
      if (member) this.artifacts.push({ member, message });
    } else if (isError(message.message)) {
      // A dependency that does not fit the platform has dozens, and none is the user's to mend.
      if (member || !this.failedDependencies.has(message.package_id))
        this.errors.push(this.errorOf(message.message, member));
      if (!member) this.failedDependencies.add(message.package_id);
      this.runner.tell(message.message.rendered ?? message.message.message);
      if (member && isLint(message.message)) this.addWarning(message.message, member);
    } else if (member && this.forcedCodesOf(member).includes(message.message.code?.code ?? '')) {
      this.forcedWarnings.set(message.message.rendered, message.message);
    } else if (member && message.message.level === 'warning') this.addWarning(message.message, member);
  };

  scriptsOf(member: Package): ScriptMessage[] {
    const id = this.artifacts.find((artifact) => artifact.member === member)?.message.package_id;
    return this.scripts.filter((script) => script.package_id === id);
  }

  /** How cargo compiles what uses the member's library. For a macro with no probe, that is as its own tests, with itself. */
  private userOf(member: Package): Invocation | undefined {
    const { wrapper } = this.runner;
    if (this.probes.has(member)) return wrapper.callThatWrote(this.probes.get(member)!);
    const units = this.artifacts
      .flatMap(({ member: owner, message }) => (owner === member ? [message] : []))
      .filter(({ target }) => target.kind.includes('proc-macro'));
    const built = units.flatMap(({ filenames }) => filenames).find((file) => /\.(so|dylib|dll)$/.test(file));
    const like = units.find(({ profile }) => profile.test) ?? units[0];
    const call = built && wrapper.callThatWrote(like.filenames[0]);
    if (!call) return undefined;
    return { ...call, args: [...call.args, '--extern', `${like.target.name.replaceAll('-', '_')}=${built}`] };
  }

  /** There is at least one if cargo failed. */
  errorsAfter({ succeeded, stderr }: ProgramResult): CompilerError[] {
    if (succeeded) return [];
    const scriptFailures = stderr.split(/^(?=error)/m).filter((part) => part.includes('custom build command'));
    const failures = scriptFailures.length > 0 || this.errors.length > 0 ? scriptFailures : [stderr];
    return uniqueErrors([...this.errors, ...failures.map((text) => this.failureOf(text))]);
  }

  buildOf(configuration: Configuration, result: ProgramResult, platform: Platform | undefined): Build {
    const libraries = this.artifacts
      .filter(({ message }) => message.target.doctest && !message.profile.test)
      .map(({ member, message: { target } }) => [member.manifestFile, { target, user: this.userOf(member) }] as const);
    return {
      configuration,
      succeeded: result.succeeded,
      errors: this.errorsAfter(result),
      units: this.artifacts.map(({ member, message }) => this.unitOf(member, message, platform)),
      warnings: [...this.warnings.values()],
      forcedWarnings: [...this.forcedWarnings.values()],
      outputs: this.outputs(),
      libraries: new Map(libraries),
    };
  }

  private addWarning(diagnostic: RustcDiagnostic, member: Package): void {
    const primary = primarySpanOf(diagnostic);
    if (!primary || this.warnings.has(diagnostic.rendered)) return;
    const spans = [...withCallSites(primary)];
    const isGenerated = !spans.some((span) => this.isInCopy(span));
    const error = { ...this.errorOf(diagnostic, member), ...(isGenerated && this.placeOf(spans.at(-1)!)) };
    const edits = diagnostic.children.map((child) => child.spans.filter((span) => span.suggested_replacement !== null));
    const isSure = (span: RustcSpan): boolean =>
      span.suggestion_applicability === 'MachineApplicable' && this.placeOf(span).file === error.file;
    this.warnings.set(diagnostic.rendered, {
      ...{ ...error, kind: 'warning', code: diagnostic.code?.code ?? diagnostic.message, isGenerated },
      source: primary.text.map((line) => line.text.slice(line.highlight_start - 1, line.highlight_end - 1)).join('\n'),
      suggestion: edits.find((some) => some.length > 0 && some.every(isSure)),
    });
  }

  private outputs(): Build['outputs'] {
    const { copy, shadow, request } = this.runner;
    const amongSources = copy
      .writtenFiles()
      .map((name) => ({ manifest: undefined, name, text: outputText(shadow.pathOf(name)) }));
    const ofScripts = request.members.flatMap((member) =>
      // It runs twice if the package is also built for another's build script, and those runs end in any order.
      this.scriptsOf(member)
        .toSorted((a, b) => a.out_dir.localeCompare(b.out_dir))
        .flatMap((script) => outputsOf(member.manifestFile, script)),
    );
    return [...amongSources, ...ofScripts];
  }

  private unitOf(member: Package, message: ArtifactMessage, platform: Platform | undefined): Unit {
    const { target, profile, features } = message;
    const [isScript, isMacro] = ['custom-build', 'proc-macro'].map((kind) => target.kind.includes(kind));
    const known = platform?.isCross && (isScript || isMacro) ? undefined : platform;
    const names = [
      ...(known?.names ?? []),
      ...features.map((feature) => `feature="${feature}"`),
      ...(isScript ? [] : this.scriptsOf(member).flatMap(({ cfgs }) => cfgs)),
      ...(profile.test ? ['test'] : []),
      ...(isMacro ? ['proc_macro'] : []),
    ];
    const realOf = (path: string): string =>
      memo(this.realPaths, path, () => realPathOf(this.runner.copy.fileOf(path)));
    return {
      key: [member.manifestFile, target.kind, target.name, profile.test].join('\0'),
      manifest: member.manifestFile,
      root: this.runner.copy.fileOf(target.src_path),
      files: new Set(sourcesOf(message).map(realOf)),
      names: new Set(names),
      knowsAllNames: known !== undefined,
      output: message.filenames[0],
    };
  }

  private isInCopy({ file_name: name }: RustcSpan): boolean {
    const { shadow, copy } = this.runner;
    const path = resolve(shadow.pathOf(copy.realRoot), name);
    return !name.startsWith('<') && shadow.originOf(path) !== path;
  }

  private placeOf(span: RustcSpan): Pick<CompilerError, 'file' | 'line' | 'column'> {
    return { file: this.runner.copy.fileOf(span.file_name), line: span.line_start, column: span.column_start };
  }

  private errorOf(diagnostic: RustcDiagnostic, member: Package | undefined): CompilerError {
    const spans = [...withCallSites(primarySpanOf(diagnostic))];
    const span = spans.find((candidate) => this.isInCopy(candidate)) ?? (member ? undefined : spans.at(-1));
    const manifest = member?.manifestFile;
    return {
      kind: 'code',
      manifest,
      ...(span ? this.placeOf(span) : { file: manifest ?? this.runner.request.workspaceManifest, line: 1, column: 1 }),
      message: diagnostic.message,
      rendered: this.runner.shadow.withRealPaths(diagnostic.rendered ?? diagnostic.message),
      isLint: isLint(diagnostic),
      writer: this.writerOf(diagnostic, member),
    };
  }

  private writerOf(diagnostic: RustcDiagnostic, user: Package | undefined): CompilerError['writer'] {
    for (const { expansion } of diagnostic.spans.flatMap((span) => [...withCallSites(span)])) {
      if (!expansion?.def_site_span || !this.isInCopy(expansion.def_site_span)) continue;
      const place = this.placeOf(expansion.def_site_span);
      const [owner] = this.runner.request.members
        .filter(({ directory }) => isWithin(directory, place.file))
        .sort((a, b) => b.directory.length - a.directory.length);
      if (owner && owner !== user) return { manifest: owner.manifestFile, name: expansion.macro_decl_name, ...place };
    }
    return undefined;
  }

  /** Cargo itself failed, on a manifest, a download or a build script. */
  private failureOf(stderr: string): CompilerError {
    const { request, shadow } = this.runner;
    const rendered = shadow.withRealPaths(stderr.slice(Math.max(0, stderr.search(/^error/m))));
    const message = rendered.split('\n')[0].replace(/^error: /, '') || 'cargo failed';
    const name = /custom build command for `(\S+) v[^`]*\(/.exec(message)?.[1];
    const member = request.members.find((each) => each.name === name);
    const file = member?.targets.find(({ kind }) => kind === 'build')?.rootFile ?? request.workspaceManifest;
    const panic = [...rendered.matchAll(/panicked at (.+?):(\d+):(\d+)/g)].find(([, path]) => file.endsWith(path));
    const [line, column] = [Number(panic?.[2] ?? 1), Number(panic?.[3] ?? 1)];
    return { kind: 'code', manifest: member?.manifestFile, file, line, column, message, rendered };
  }
}
