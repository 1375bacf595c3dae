/** Prints a line to standard error. Standard output is reserved for the command, whose JSON a script may be reading. */
export const say = (line) => void process.stderr.write(`${line}\n`);

/** An error that is reported as one line, without a stack trace. */
export class SetupError extends Error {
  name = "SetupError";

  constructor(message, exitCode = 1) {
    super(message);
    this.exitCode = exitCode;
  }
}

export async function orExit(work) {
  try {
    await work();
  } catch (error) {
    // A system error, such as a folder that cannot be written, already names its cause.
    say(error instanceof SetupError || error.syscall ? error.message : error.stack);
    process.exit(error.exitCode ?? 1);
  }
}
