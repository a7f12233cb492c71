import { Script } from 'node:vm';
import { runSlicesWith } from '../engine/task';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SLICE_KEY = 'rust-edition-lsp slice';

/** A listener hears of a signal only between two files, but V8 can end a script on Ctrl-C wherever it is. */
function breakOnCtrlC(stop: AbortController): void {
  const script = new Script(`globalThis[Symbol.for('${SLICE_KEY}')]()`);
  runSlicesWith((slice) => {
    Reflect.set(globalThis, Symbol.for(SLICE_KEY), slice);
    try {
      script.runInThisContext({ breakOnSigint: true, displayErrors: false });
    } catch (error) {
      if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
        stop.abort('SIGINT');
      throw error;
    }
  });
}

/** Aborts with the name of a signal that asks the command to stop. Returns what ends the listening. */
export function abortOnSignals(stop: AbortController): () => void {
  const onSignal = (signal: NodeJS.Signals): void => stop.abort(signal);
  for (const signal of STOP_SIGNALS) process.once(signal, onSignal);
  breakOnCtrlC(stop);
  return () => STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
}
