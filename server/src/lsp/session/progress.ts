import { randomUUID } from 'node:crypto';
import {
  WorkDoneProgress,
  WorkDoneProgressCancelNotification,
  WorkDoneProgressCreateRequest,
  type Connection,
  type ProgressToken,
  type WorkDoneProgressBegin,
  type WorkDoneProgressEnd,
  type WorkDoneProgressReport,
} from 'vscode-languageserver';
import type { Progress } from '../../engine/task';
import type { Features } from './capabilities';

interface ProgressOptions {
  /** Not for work in several stages, each of which counts from the start. */
  hasPercentage?: boolean;
  onCancel?: () => void;
  /** The token that came with a request. */
  given?: ProgressToken;
}

export interface ProgressBar {
  report(progress: Progress): void;
  /** Without a message, Helix clears its status line, whatever that shows. */
  end(message: string): void;
}

/** The library's reporter cannot end with a message. */
export class ProgressBars {
  private readonly cancellations = new Map<ProgressToken, (() => void) | undefined>();

  constructor(
    private readonly connection: Connection,
    private readonly features: Features,
  ) {
    connection.onNotification(WorkDoneProgressCancelNotification.type, ({ token }) =>
      this.cancellations.get(token)?.(),
    );
  }

  /** Nothing waits for the client to agree to a new token. */
  begin(title: string, { hasPercentage, onCancel, given }: ProgressOptions): ProgressBar {
    const token = given ?? randomUUID();
    const agreed = given === undefined ? this.create(token) : Promise.resolve(true);
    const send = (value: WorkDoneProgressBegin | WorkDoneProgressReport | WorkDoneProgressEnd): void =>
      void agreed.then((isShown) => isShown && void this.connection.sendProgress(WorkDoneProgress.type, token, value));
    let percentage = hasPercentage ? 0 : undefined;
    this.cancellations.set(token, onCancel);
    send({ kind: 'begin', title, percentage, cancellable: onCancel !== undefined });
    return {
      report: ({ stage, done, total }) => {
        // The protocol asks for a percentage that never falls.
        if (percentage !== undefined && total) percentage = Math.max(percentage, Math.floor((100 * done) / total));
        send({ kind: 'report', percentage, message: total ? `${stage} (${done}/${total})` : stage });
      },
      end: (message) => {
        this.cancellations.delete(token);
        send({ kind: 'end', message });
      },
    };
  }

  private async create(token: ProgressToken): Promise<boolean> {
    if (!this.features.showsProgress) return false;
    return this.connection.sendRequest(WorkDoneProgressCreateRequest.type, { token }).then(
      () => true,
      () => false,
    );
  }
}
