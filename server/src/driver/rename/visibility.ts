import { memo } from '../../project/memo';
import { moduleOf } from '../../semantics/names/def';
import { publicItemsOf } from '../../semantics/names/public-api';
import type { SourceCrate } from '../../semantics/names/source-crate';
import { targetOf } from '../../semantics/references/definition-ids';
import type { Reference } from '../../semantics/references/definitions';
import { writtenTokenOf } from '../../semantics/references/written-tokens';
import type { Visibility } from '../../semantics/summaries/summary';
import { declaredTypeOf } from '../../semantics/types/lowering';
import { isExportedMacro } from '../../syntax/attributes/attributes';
import type { SyntaxNode } from '../../syntax/node';
import { groupsAround } from '../../syntax/tokens/token-places';

/** The trait, impl or type that a member, a variant or a field belongs to. */
function holderOf(item: SyntaxNode): SyntaxNode | undefined {
  if (item.kind === 'field_declaration' || item.kind === 'enum_variant')
    return item.closest('struct_item', 'union_item', 'enum_item');
  const holder = item.closest('impl_item', 'trait_item', 'mod_item', 'block');
  return holder?.kind === 'impl_item' || holder?.kind === 'trait_item' ? holder : undefined;
}

/** As far as the declaration says. `pub(super)` and its like count as `crate`. */
function visibilityOf({ occurrence: { node }, targets: [{ kind }] }: Reference): Visibility | undefined {
  if (kind === 'variable' || kind === 'lifetime' || node.parent!.parent?.kind === 'type_parameters') return undefined;
  const item = kind === 'alias' ? (node.closest('use_declaration') ?? node.parent!) : node.parent!;
  if (kind === 'macro') return isExportedMacro(item.source.tokens, item.first) ? 'public' : 'crate';
  const holder = holderOf(item);
  const modifier = (holder?.kind === 'trait_item' || holder?.kind === 'enum_item' ? holder : item).childOfKind(
    'visibility_modifier',
  );
  return modifier && (modifier.first === modifier.last ? 'public' : 'crate');
}

/** Whether the code at a reference could name what the declaration declares. */
export function isVisibleAt(declaration: Reference, { occurrence: use }: Reference): boolean {
  const { semantics, node } = declaration.occurrence;
  const [home, viewer] = [semantics.crate, use.semantics.crate];
  if (use.dependence === 'quoted') return true;
  if (visibilityOf(declaration) === 'public' && viewer !== home) {
    const [owner, user] = [home.files.owner, viewer.files.owner];
    const users = owner && home.files.target?.kind === 'lib' ? [owner, ...home.world.packages.dependentsOf(owner)] : [];
    return !home.example && users.some(({ manifestFile }) => manifestFile === user?.manifestFile);
  }
  if (viewer !== home || visibilityOf(declaration)) return viewer === home;
  const [own, other] = [moduleOf(semantics.scopeOf(node)).path, moduleOf(use.semantics.scopeOf(use.node)).path];
  return own.every((name, index) => other[index] === name);
}

/** What people outside the workspace may be using. */
export class PublicApi {
  private readonly ids = new Map<SourceCrate, Set<string>>();

  has(declaration: Reference): boolean {
    const { occurrence, targets } = declaration;
    const { node, index, semantics } = occurrence;
    const { crate } = semantics;
    const { kind } = targets[0];
    if (kind === 'variable' || kind === 'lifetime' || crate.example) return false;
    const { owner, target } = crate.files;
    const written = writtenTokenOf(node.source, index);
    const { tokens } = written.source;
    const isInExportedMacro = groupsAround(tokens, written.index).some(
      (open) => tokens.isMacroDefinition(open - 3) && isExportedMacro(tokens, open - 3),
    );
    if (owner?.publishing === 'never') return false;
    // What an exported macro declares belongs to each of its callers.
    if (isInExportedMacro) return true;
    if (visibilityOf(declaration) !== 'public') return false;
    // A file with no manifest may be a library.
    if (!owner) return true;
    if (kind === 'macro') return target?.kind === 'lib';
    const ids = memo(this.ids, crate, () => new Set([...publicItemsOf(crate)].map((def) => targetOf(def).id)));
    if (kind === 'alias') return target?.kind === 'lib';
    const holder = holderOf(node.parent!);
    const def = holder && semantics.defOf(holder);
    const named = def?.is('impl') ? declaredTypeOf(def).def : def;
    return holder
      ? named
        ? ids.has(targetOf(named).id)
        : target?.kind === 'lib'
      : targets.some(({ id }) => ids.has(id));
  }
}
