import { isIP, type LookupFunction, type Socket } from "node:net";
import { buildConnector } from "undici";
import { SECOND } from "@/lib/base/clock";
import { acceptEarlyResponses } from "./early-responses";
import type { Resolver } from "./guard";
import { openTunnel } from "./proxy";

/** Each call has its own timeout. This one only frees a socket that no call is waiting for any more. */
const CONNECT_TIMEOUT_MS = 60 * SECOND;

/**
 * Node tries the next address after this long. Its default of 250 ms is shorter than a round trip to a distant host.
 */
const PER_ADDRESS_MS = 2 * SECOND;

const errorsAfterUse = new WeakSet<Error>();

/** Whether the error ended a connection that had already carried a response. */
export const endedUsedConnection = (error: Error): boolean => errorsAfterUse.has(error);

/** A certificate, with its chain if it has one, and its private key. Both are in PEM format. */
export interface ClientCertificate {
  cert: string;
  key: string;
}

export interface ConnectorOptions {
  resolve: Resolver;
  /** If set, every connection is a tunnel through this proxy. */
  proxy?: URL;
  clientCertificate?: ClientCertificate;
}

export type Connect = (target: buildConnector.Options) => Promise<Socket>;

/**
 * Connects only to addresses that `resolve` returns. This prevents SSRF by DNS rebinding, in which a name resolves to
 * one address when it is checked and to another when it is used.
 */
export function guardedConnect({ resolve, proxy, clientCertificate }: ConnectorOptions): Connect {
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
  const connector = buildConnector({
    lookup,
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: PER_ADDRESS_MS,
    timeout: CONNECT_TIMEOUT_MS,
    cert: clientCertificate?.cert,
    key: clientCertificate?.key,
  } as buildConnector.BuildOptions);
  const connect: Connect = (target) =>
    new Promise((connected, failed) =>
      connector(target, (error, socket) => (error ? failed(error) : connected(socket))),
    );

  return async (target) => {
    if (!proxy) {
      // Node does not call `lookup` for a literal address.
      if (isIP(target.hostname)) await resolve(target.hostname);
      return connect(target);
    }
    const secure = target.protocol === "https:";
    const port = Number(target.port) || (secure ? 443 : 80);
    const tunnel = await openTunnel(proxy, await resolve(target.hostname), port, CONNECT_TIMEOUT_MS);
    return secure ? connect({ ...target, httpSocket: tunnel }) : tunnel;
  };
}

/** Returns the connector for an undici agent. */
export function httpConnector(options: ConnectorOptions): buildConnector.connector {
  const connect = guardedConnect(options);
  return (target, done) => {
    connect(target).then(
      (socket) => {
        // A tunnel has already read the proxy's response.
        const readBeforeUse = socket.bytesRead;
        socket.on("error", (cause) => socket.bytesRead > readBeforeUse && errorsAfterUse.add(cause));
        acceptEarlyResponses(socket);
        done(null, socket);
      },
      (error) => done(error, null),
    );
  };
}
