import { isNamedBy, type LintDeclaration } from '../lints/declaration';
import type { Package } from '../project/model';
import type { LintLevel } from '../syntax/attributes/attribute-scopes';

const SAFETY_COMMENT_LINTS = ['clippy::undocumented_unsafe_blocks', 'clippy::restriction'];

const isDenying = (level: string | undefined): boolean => level === 'deny' || level === 'forbid';

/** The lint levels at one place: those of the attributes around it, outermost first, over those of the manifest. */
export class Levels {
  constructor(
    private readonly attributes: readonly LintLevel[],
    private readonly owner: Package | undefined,
  ) {}

  attributeFor(lint: LintDeclaration): LintLevel | undefined {
    return this.attributes.findLast(({ name }) => isNamedBy(lint, name));
  }

  /** Whether a warning of the lint stops the build. */
  deniesWarningsOf(lint: LintDeclaration): boolean {
    const own = this.attributeFor(lint);
    const level = own?.level ?? this.inManifest((name) => isNamedBy(lint, name));
    if (level === 'allow' || level === 'expect') return false;
    return (own ? own.isDenied === true : isDenying(level)) || this.deniesWarnings();
  }

  /** How a lint that is allowed by default stops the build in some configuration. `names` has it and its groups. */
  denialOf(names: readonly string[]): 'deny' | 'forbid' | undefined {
    const isNamed = (name: string): boolean => names.includes(name);
    const inForce: (string | undefined)[] = [];
    const fixed = this.attributes.findLastIndex(({ name, isConditional }) => isNamed(name) && !isConditional);
    if (fixed < 0) inForce.push(this.inManifest(isNamed));
    for (const { name, level } of this.attributes.slice(Math.max(fixed, 0))) if (isNamed(name)) inForce.push(level);
    if (inForce.includes('forbid')) return 'forbid';
    return inForce.includes('deny') || (inForce.includes('warn') && this.deniesWarnings()) ? 'deny' : undefined;
  }

  /** The setting that refuses `unsafe` here, in some configuration, as a message names it. */
  denialOfUnsafe(): string | undefined {
    const isUnsafeCode = (name: string): boolean => name === 'unsafe_code';
    const refuses = (level: string | undefined): boolean =>
      isDenying(level) || (level === 'warn' && this.deniesWarnings());
    for (const { name, level, isConditional } of this.attributes.toReversed()) {
      if (!isUnsafeCode(name)) continue;
      if (refuses(level)) return `the attribute \`${level}(unsafe_code)\``;
      if (!isConditional) return undefined;
    }
    const level = this.inManifest(isUnsafeCode);
    if (!refuses(level)) return undefined;
    if (this.owner!.origin === 'rust-project') return `\`${level}(unsafe_code)\` in \`crate_attrs\``;
    return `\`unsafe_code = "${level}"\` in \`[${this.owner!.inheritsLints ? 'workspace.' : ''}lints.rust]\` of Cargo.toml`;
  }

  /** Whether Clippy asks for a comment on each `unsafe` block here, in some configuration. */
  wantsSafetyComments(): boolean {
    const isNamed = (name: string): boolean => SAFETY_COMMENT_LINTS.includes(name);
    const attribute = this.attributes.findLast(({ name }) => isNamed(name));
    const level = attribute?.level ?? this.inManifest(isNamed);
    return level === 'warn' || isDenying(level);
  }

  /** How many settings forbid `unsafe` here, in some configuration. */
  get forbidsOfUnsafe(): number {
    const settings = [...(this.owner?.lintLevels ?? []), ...this.attributes];
    return settings.filter(({ name, level }) => name === 'unsafe_code' && level === 'forbid').length;
  }

  private deniesWarnings(): boolean {
    const attribute = this.attributes.findLast(({ name }) => name === 'warnings');
    return attribute ? attribute.isDenied === true : isDenying(this.inManifest((name) => name === 'warnings'));
  }

  private inManifest(isNamed: (name: string) => boolean): string | undefined {
    return this.owner?.lintLevels.findLast(({ name }) => isNamed(name))?.level;
  }
}
