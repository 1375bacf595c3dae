export interface BatchWindow {
  /** Resolves when the current window closes, which is at the earliest time that any of its callers has asked for. */
  closeWithin(milliseconds: number): Promise<void>;
}

/** Lets many callers wait for the same moment, so that what they do next shares one statement. */
export function createBatchWindow(): BatchWindow {
  let closed: Promise<void> | undefined;
  let close = () => {};
  let closesAt = Infinity;
  let timer: NodeJS.Timeout | undefined;

  return {
    closeWithin(milliseconds) {
      closed ??= new Promise((resolve) => (close = resolve));
      const time = performance.now() + milliseconds;
      if (time < closesAt) {
        closesAt = time;
        clearTimeout(timer);
        timer = setTimeout(() => {
          closed = undefined;
          closesAt = Infinity;
          close();
        }, milliseconds);
      }
      return closed;
    },
  };
}
