// Both programs are strings, because a bundler would rewrite a function and might not ship a worker's file.

/**
 * Runs in QuickJS before the team's code. It parses the event, and returns a function that calls `transform` with it.
 * That function returns two lines of JSON: the `request` that the transform could change, and the body.
 *
 * A number that a double cannot hold arrives as a string that starts with `mark`, a random prefix. An integer becomes a
 * BigInt, so that mixing it with doubles throws instead of rounding. Any other becomes a Number object that remembers
 * its digits. `JSON.stringify` writes both back as the exact digits that the vendor sent.
 */
const HARNESS = String.raw`(input, mark) => {
  const { parse, stringify } = JSON;
  const digitsOf = new WeakMap();
  const revive = (_, value) => {
    if (typeof value !== "string" || !value.startsWith(mark)) return value;
    const digits = value.slice(mark.length);
    if (/^-?\d{1,400}$/.test(digits)) return BigInt(digits);
    const number = Object.defineProperty(new Number(digits), "toString", { value: () => digits });
    digitsOf.set(number, digits);
    return number;
  };
  const event = input.includes(mark) ? parse(input, revive) : parse(input);
  if (event && event.fields === undefined) Object.defineProperty(event, "fields", { value: event.body });
  // These are not enumerable, so a transform that returns the whole event sends only id, type, provider, headers and body.
  for (const name of event ? ["method", "path", "query", "fields"] : []) {
    Object.defineProperty(event, name, { value: event[name], enumerable: false });
  }

  const marked = new RegExp('"' + mark + '([^"]+)"', "g");
  BigInt.prototype.toJSON = function () { return mark + this; };
  Number.prototype.toJSON = function () { return digitsOf.has(this) ? mark + digitsOf.get(this) : this; };
  const write = (...given) => {
    const text = stringify(...given);
    return text?.includes(mark) ? text.replace(marked, "$1") : text;
  };
  JSON.stringify = write;

  const ignore = () => {};
  globalThis.console = { log: ignore, info: ignore, warn: ignore, error: ignore, debug: ignore };

  return async (transform) => {
    const request = { headers: {}, path: "" };
    const result = await transform(event, request);
    const body = result === null ? null : write(result);
    return typeof body === "string" ? write(request) + "\n" + body : body;
  };
}`;

/** The worker thread's program. It posts "ready" once, and then one `SandboxResult` for each `SandboxJob`. */
export const WORKER = String.raw`
const { parentPort, workerData: { manifest, limits } } = require("node:worker_threads");
const quickjs = require("node:module").createRequire(manifest)("quickjs-emscripten");
const HARNESS = ${JSON.stringify(HARNESS)};
const PAGE = 65536;

function run(context, manage, { source, input, mark }, startClock) {
  const unwrap = (result) => {
    if (result.error) throw { thrown: manage(result.error) };
    return manage(result.value);
  };
  const evaluate = (code, file) => unwrap(context.evalCode(code, file, { type: "global" }));
  const call = (callee, ...values) => unwrap(context.callFunction(callee, context.undefined, ...values));

  const texts = [input ?? "null", mark].map((text) => manage(context.newString(text)));
  const invoke = call(evaluate(HARNESS, "hookyard"), ...texts);
  startClock();
  evaluate(source, "transform.js");
  const transform = evaluate("typeof transform === 'function' ? transform : undefined", "hookyard");
  if (context.typeof(transform) !== "function") return { failure: "missing" };
  if (input === undefined) return { output: null };

  const promise = call(invoke, transform);
  const jobs = context.runtime.executePendingJobs();
  if (jobs.error) unwrap(jobs);
  const state = context.getPromiseState(promise);
  if (state.type === "pending") return { failure: "pending" };
  const result = unwrap(state);
  if (context.typeof(result) === "undefined") return { failure: "nothing" };
  if (context.typeof(result) !== "string") return { output: null };
  const lines = context.getString(result);
  // JSON is never empty, so an empty string means that there was not enough memory to copy the output.
  if (lines === "") return { failure: "memory" };
  const request = lines.slice(0, lines.indexOf("\n"));
  const output = lines.slice(request.length + 1);
  if (Math.max(Buffer.byteLength(output), request.length) > limits.outputBytes) return { failure: "output" };
  try {
    // Validate the output, because the team's code can replace the built-ins that the harness uses to write it.
    JSON.parse(output);
  } catch {
    return { failure: "nothing" };
  }
  return { output, request };
}

function describe(context, thrown) {
  const error = context.dump(thrown);
  const isError = typeof error?.message === "string";
  const asText = () => (typeof error === "bigint" ? undefined : JSON.stringify(error)) ?? String(error);
  const text = isError ? (error.name ?? "Error") + ": " + error.message : asText();
  const line = /transform\.js:(\d+)/.exec(error?.stack)?.[1];
  return { failure: "thrown", text: text.slice(0, 1000), line };
}

async function main() {
  // QuickJS cannot count its own allocations under WebAssembly, so the limit is the size of the memory itself.
  const wasmMemory = new WebAssembly.Memory({ initial: 256, maximum: limits.memoryBytes / PAGE });
  let outOfMemory = false;
  wasmMemory.grow = (pages) => {
    outOfMemory = true;
    const before = WebAssembly.Memory.prototype.grow.call(wasmMemory, pages);
    outOfMemory = false;
    return before;
  };
  const variant = quickjs.newVariant(quickjs.RELEASE_SYNC, { wasmMemory, emscriptenModule: { printErr() {} } });
  const engine = await quickjs.newQuickJSWASMModule(variant);

  parentPort.on("message", (job) => {
    let deadline = Infinity;
    let timedOut = false;
    let broken = false;
    let outcome;
    const scope = new quickjs.Scope();
    const manage = (handle) => scope.manage(handle);
    try {
      const runtime = manage(engine.newRuntime());
      runtime.setMaxStackSize(limits.stackBytes);
      runtime.setInterruptHandler(() => (timedOut ||= performance.now() > deadline));
      const context = manage(runtime.newContext());
      try {
        outcome = run(context, manage, job, () => (deadline = performance.now() + limits.timeMs));
      } catch (error) {
        if (!error.thrown) throw error;
        outcome = describe(context, error.thrown);
      }
      scope.dispose();
    } catch (error) {
      broken = true;
      outcome ??= { failure: error instanceof RangeError ? "stack" : "crash" };
    }
    const hitMemoryLimit = (outcome.failure && outOfMemory) || outcome.text === "InternalError: out of memory";
    if (hitMemoryLimit) outcome = { failure: "memory" };
    else if (timedOut) outcome = { failure: "time" };
    else if (/^\w+: stack overflow$/.test(outcome.text)) outcome = { failure: "stack" };
    // WebAssembly never gives memory back, so a thread that has used much of it is replaced as well.
    const replaceWorker = broken || outOfMemory || wasmMemory.buffer.byteLength > limits.memoryBytes / 2;
    parentPort.postMessage({ ...outcome, replaceWorker });
  });
  parentPort.postMessage("ready");
}

main();
`;
