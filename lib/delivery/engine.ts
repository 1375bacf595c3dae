/** Decides when and where attempts run. PostgreSQL holds all state, so a call that is lost only delays the work. */
export interface Engine {
  /** These destinations may have something to send. Call it after the commit. It never waits or throws. */
  wake(destinationIds: string[]): void;
  /** This replay has been stored. */
  replay(replayId: string): void;
  /** Answers the calls of an engine that runs outside this process. */
  serve?(request: Request): Promise<Response>;
  /** Resolves when such an engine has been told all that `wake` was, or could not be. */
  flush?(): Promise<void>;
  start(): void;
  /** Starts nothing new, and resolves when the attempts in flight are recorded. */
  stop(): Promise<void>;
}
