// Finds the definitions behind the types and functions that MIR names, so that `semantics/` can say what they do.

import { isDownloaded } from '../../semantics/drops/effects/call-graph';
import type { Def } from '../../semantics/names/def';
import { lookupExternCrate, lookupIn } from '../../semantics/names/resolve';
import type { Crate } from '../../semantics/names/crate';
import { SourceCrate } from '../../semantics/names/source-crate';
import { standardLibrary } from '../../semantics/std/standard-library';
import { inherentImplsFor, mayBeFor, traitImplsFor } from '../../semantics/types/impl-search';
import { adt, CONSTANT, primitive, reference, traitRef, tuple, Ty, UNIT, UNKNOWN } from '../../semantics/types/ty';
import { closingBracket, splitList } from './mir-text';

const PRIMITIVE = /^(?:[iu](?:\d+|size)|f\d+|bool|char|str|!)$/;
const OWNS_NOTHING = /^(?:\*|(?:for<.*?> )?(?:unsafe )?(?:extern "[^"]*" )?fn\()/;

/** A path less the arguments of its last name, and those, less the lifetimes. */
export function splitArguments(text: string): [path: string, args: string[]] {
  for (let open = text.indexOf('<'); open >= 0;) {
    const close = closingBracket(text, open + 1);
    if (close === text.length - 1 && open > 0)
      return [
        text.slice(0, open).replace(/::$/, ''),
        splitList(text.slice(open + 1, close)).filter((arg) => arg[0] !== "'"),
      ];
    open = text.indexOf('<', close);
  }
  return [text, []];
}

function definitionBelow(
  root: Def | undefined,
  names: readonly string[],
  namespace: 'type' | 'value',
): Def | undefined {
  return names.reduce(
    (def, name, at) =>
      def?.is('namespace')
        ? lookupIn(def.item.module, name, at === names.length - 1 ? namespace : 'type')[0]
        : undefined,
    root,
  );
}

export class PrintedTypes {
  constructor(
    private readonly crate: Crate,
    /** Stands in for a type that has no definition to be found, such as a closure or a struct inside a function. */
    private readonly onUnknown: (text: string) => Ty,
  ) {}

  typeOf(text: string): Ty {
    const inside = (): string[] => splitList(text.slice(1, -1));
    if (text[0] === '&')
      return reference(new PrintedTypes(this.crate, () => UNKNOWN).typeOf(text.replace(/^&(?:'\w+ )?(?:mut )?/, '')));
    if (OWNS_NOTHING.test(text)) return UNIT;
    if (PRIMITIVE.test(text)) return primitive(text);
    if (/^-?\d|^(?:true|false)$/.test(text)) return CONSTANT;
    if (text[0] === '(')
      return /^\(dyn /.test(text) && inside().length === 1
        ? this.typeOf(inside()[0])
        : tuple(inside().map((each) => this.typeOf(each)));
    if (text[0] === '[')
      return text.endsWith('; 0]')
        ? UNIT
        : new Ty('slice', '', [this.typeOf(text.slice(1, -1).replace(/; [^;\]]*$/, ''))]);
    const trait = text.startsWith('dyn ') ? this.definitionOf(/^dyn ([\w:]*)/u.exec(text)![1], 'type') : undefined;
    // An error is data, and the workspace's own traits have implementors that can be read.
    if (trait?.is('trait') && (trait.isStd() ? trait.name === 'Error' : !isDownloaded(trait)))
      return new Ty('dyn', '', [], undefined, [traitRef(trait)]);
    const [path, args] = splitArguments(text);
    const def = this.definitionOf(path, 'type');
    if (!def?.is('struct', 'enum', 'union')) return this.onUnknown(text);
    // rustc leaves out the arguments that are the default, such as a hasher.
    return adt(
      def,
      def.parameters.map((_, at) => (args[at] ? this.typeOf(args[at]) : UNIT)),
    );
  }

  /** The functions that a call may run, with the type that it is called on. None if they cannot be found. */
  functionsOf(callee: string): { defs: Def[]; self?: Ty; trait?: Def } {
    const [, holder = '', name] = /^(?:(.*)::)?(\w+)$/u.exec(splitArguments(callee)[0]) ?? [];
    const qualified = /^<(.*) as (.*)>$/.exec(holder);
    const free = name && !qualified && this.definitionOf(holder ? `${holder}::${name}` : name, 'value');
    if (free) return { defs: free.is('function') ? [free] : [] };
    const written = qualified?.[1] ?? /<impl (.*)>$/.exec(holder)?.[1] ?? holder;
    const self = new PrintedTypes(this.crate, () => UNKNOWN).typeOf(written.replace(/::</, '<'));
    const trait = qualified ? this.definitionOf(splitArguments(qualified[2])[0], 'type') : undefined;
    if (self.isUnknown || (qualified && !trait?.is('trait'))) return { defs: [], trait };
    const impls = trait
      ? traitImplsFor(self, traitRef(trait)).filter((impl) => mayBeFor(impl, self))
      : inherentImplsFor(self);
    return {
      defs: impls.flatMap((impl) => impl.member(name, 'function') ?? trait?.member(name, 'function') ?? []),
      self,
      trait,
    };
  }

  private definitionOf(path: string, namespace: 'type' | 'value'): Def | undefined {
    const names = path.split('::');
    const { root } = this.crate;
    if (names[0] === 'std')
      return ['std', 'core', 'alloc']
        .map((name) => definitionBelow(standardLibrary().crate(name)?.root.def, names.slice(1), namespace))
        .find(Boolean);
    const own = definitionBelow(root.def, names, namespace);
    // A name alone that the root only imports is a generic parameter.
    if (own && (names.length > 1 || own.scope === root)) return own;
    return names.length > 1 ? definitionBelow(this.externCrate(names[0]), names.slice(1), namespace) : undefined;
  }

  /** A type may come from a dependency of a dependency. */
  private externCrate(name: string): Def | undefined {
    const [direct] = lookupExternCrate(this.crate.root, name);
    if (direct || !(this.crate instanceof SourceCrate)) return direct;
    return [...this.crate.used].map((crate) => crate.externCrate(name)).find(Boolean);
  }
}
