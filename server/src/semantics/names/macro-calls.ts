import { definitionOf } from './macro-reach';
import type { SourceCrate } from './source-crate';
import { macroNamesCalledIn } from './text-index';

const callingMacros = new WeakMap<SourceCrate, Map<string, string[]>>();

/** The name, and the names of the crate's macros whose expansion may lead to a call of it. */
export function namesLeadingTo(crate: SourceCrate, name: string): Set<string> {
  let callers = callingMacros.get(crate);
  if (!callers) {
    callingMacros.set(crate, (callers = new Map()));
    for (const caller of crate.macros.index.keys()) {
      const text = crate
        .macrosNamed(caller)
        .map((macro) => definitionOf(macro)!.text)
        .join('\n');
      for (const called of macroNamesCalledIn(text)) callers.set(called, [...(callers.get(called) ?? []), caller]);
    }
  }
  const names = new Set([name]);
  for (const known of names) for (const caller of callers.get(known) ?? []) names.add(caller);
  return names;
}
