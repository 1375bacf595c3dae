import { isIP, type LookupFunction } from "node:net";
import { buildConnector } from "undici";
import { SECOND } from "@/lib/base/clock";
import type { Resolver } from "./guard";

/** Each call has its own timeout. This one only frees a socket that no call is waiting for any more. */
const CONNECT_TIMEOUT_MS = 60 * SECOND;

/**
 * Node tries the next address after this long. Its default of 250 ms is shorter than a round trip to a distant host.
 */
const PER_ADDRESS_MS = 2 * SECOND;

const errorsAfterUse = new WeakSet<Error>();

/** Whether the error ended a connection that had already carried a response. */
export const endedUsedConnection = (error: Error): boolean => errorsAfterUse.has(error);

/**
 * Connects only to addresses that `resolve` returns. This prevents SSRF by DNS rebinding, in which a name resolves to
 * one address when it is checked and to another when it is used.
 */
export function guardedConnector(resolve: Resolver): buildConnector.connector {
  const lookup: LookupFunction = (hostname, _options, done) => {
    resolve(hostname).then(
      (addresses) =>
        done(
          null,
          addresses.map((address) => ({ address, family: isIP(address) })),
        ),
      (error) => done(error, []),
    );
  };
  // With autoSelectFamily, Node asks `lookup` for all addresses and tries them in turn.
  const connect = buildConnector({
    lookup,
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: PER_ADDRESS_MS,
    timeout: CONNECT_TIMEOUT_MS,
  } as buildConnector.BuildOptions);

  return (options, done) => {
    // Node does not call `lookup` for a literal address.
    const checked = isIP(options.hostname) ? resolve(options.hostname) : Promise.resolve();
    checked
      .then(() =>
        connect(options, (error, socket) => {
          if (error) return done(error, null);
          socket.on("error", (cause) => socket.bytesRead > 0 && errorsAfterUse.add(cause));
          done(null, socket);
        }),
      )
      .catch((error) => done(error, null));
  };
}
