import { mkdirSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Unit } from '../cargo/build';
import type { CargoRunner } from '../cargo/cargo-runner';
import { stampOf } from '../../project/files/plain-reads';
import { lanes } from '../tools/lanes';
import { MIR_FLAGS, MirFile } from './mir-file';

/** One build of one unit. */
export interface Printed {
  readonly edition: number;
  /** Undefined if rustc would not print it, or not in the form that is known here. */
  readonly mir: MirFile | undefined;
}

/** rustc holds the whole text in memory until it writes it. */
const MOST_AT_ONCE = 4;
/** What only says where cargo wants the output and the messages. */
const FOR_CARGO = /^--(?:emit|error-format|json|out-dir|remap-path-prefix|cap-lints)(=|$)/;

function argumentsFor(args: readonly string[], output: string): string[] {
  const isForCargo = (at: number): boolean =>
    FOR_CARGO.test(args[at]) || FOR_CARGO.exec(args[at - 1] ?? '')?.[1] === '';
  return [...args.filter((_, at) => !isForCargo(at)), '--cap-lints=allow', ...MIR_FLAGS, '-o', output];
}

/** Repeats cargo's calls of rustc, to have it print MIR. No build script sees the variable that allows that. */
export class MirPrinter {
  private readonly inLane = lanes(Math.min(availableParallelism(), MOST_AT_ONCE));
  /** By the unit's output, what was last printed for it. */
  private readonly latest = new Map<
    string,
    { stamp: string | undefined; file: string; printed: Printed; isKept: boolean }
  >();
  private count = 0;

  constructor(private readonly runner: CargoRunner) {}

  /**
   * The copy and the target folder must hold the build that the unit is of. Undefined if cargo's call is not known.
   * @param isKept Whether the text is still needed once the unit has been printed again.
   */
  print({ output }: Unit, isKept: boolean): Promise<Printed | undefined> {
    return this.inLane(async () => {
      const { runner, latest } = this;
      const [last, stamp, call] = [latest.get(output), stampOf(output), runner.wrapper.callThatWrote(output)];
      // Cargo found nothing to do for it.
      if (last && last.stamp === stamp) return last.printed;
      if (!call) return undefined;
      if (last && !last.isKept) rmSync(last.file, { force: true });
      const folder = join(runner.shadow.folder, 'mir');
      const file = join(folder, `${this.count++}.mir`);
      mkdirSync(folder, { recursive: true });
      const env = { ...call.env, RUSTC_BOOTSTRAP: '1', RUSTC_ICE: '0' };
      const { succeeded, stderr } = await runner.run(call.program, argumentsFor(call.args, file), {
        cwd: call.cwd,
        env,
      });
      if (!succeeded) runner.tell(stderr);
      const edition = Number(/--edition[= ](\d+)/.exec(call.args.join(' '))?.[1] ?? 2015);
      const printed = { edition, mir: succeeded ? await MirFile.read(file) : undefined };
      latest.set(output, { stamp, file, printed, isKept });
      return printed;
    });
  }
}
