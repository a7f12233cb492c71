/** How a macro of the standard library reads its arguments. They are built into the compiler, or behave as if so. */
export interface StdMacro {
  readonly takes: 'expressions' | 'vec' | 'matches' | 'items' | 'assembly' | 'tokens';
  /** The position of the format string. What follows it is borrowed. */
  readonly formatAt?: number;
  /** How many leading arguments it borrows. */
  readonly borrows?: number;
  readonly diverges?: true;
}

function entries(names: string, macro: StdMacro): [string, StdMacro][] {
  return names.split(' ').map((name) => [name, macro]);
}

export const STD_MACROS: ReadonlyMap<string, StdMacro> = new Map([
  ...entries('print println eprint eprintln format format_args', { takes: 'expressions', formatAt: 0 }),
  ...entries('panic unreachable unimplemented todo', { takes: 'expressions', formatAt: 0, diverges: true }),
  ...entries('write writeln assert debug_assert', { takes: 'expressions', formatAt: 1 }),
  ...entries('assert_eq assert_ne debug_assert_eq debug_assert_ne', { takes: 'expressions', formatAt: 2, borrows: 2 }),
  ...entries('dbg try ready pin addr_of addr_of_mut', { takes: 'expressions' }),
  ...entries('vec', { takes: 'vec' }),
  ...entries('matches assert_matches debug_assert_matches', { takes: 'matches' }),
  ...entries('thread_local', { takes: 'items' }),
  ...entries('asm global_asm naked_asm', { takes: 'assembly' }),
  ...entries('cfg column line file module_path concat stringify env option_env compile_error offset_of', {
    takes: 'tokens',
  }),
  ...entries('include include_str include_bytes is_x86_feature_detected is_aarch64_feature_detected', {
    takes: 'tokens',
  }),
]);

/** False for the macros of `std` that add nothing to the block around them. */
export const mayWriteItems = (name: string): boolean => (STD_MACROS.get(name)?.takes ?? 'items') === 'items';
