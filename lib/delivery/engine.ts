/** Decides when and where attempts run. All state is in PostgreSQL, so a lost call to an engine only delays the work. */
export interface Engine {
  /** Tells the engine that these destinations may have due deliveries. Call it after the commit. It never throws. */
  wake(destinationIds: string[]): void;
  /** Tells the engine that this replay may have events to queue. */
  replay(replayId: string): void;
  /** Handles the HTTP calls from an engine that runs outside this process. */
  serve?(request: Request): Promise<Response>;
  /**
   * Prepares for the process to be frozen. Resolves when the calls of `wake` and `replay` so far, and a request for
   * maintenance, have been passed on to such an engine, or have failed to be.
   */
  flush?(): Promise<void>;
  start(): void;
  /** Starts nothing new, and resolves when the attempts in flight are recorded. */
  stop(): Promise<void>;
}
