import { once } from "node:events";
import { createServer, isIP, type AddressInfo, type Socket } from "node:net";
import { unescape } from "node:querystring";
import tls from "node:tls";
import type { ChannelModel, ConfirmChannel, Options } from "amqplib";
import { SECOND } from "@/lib/base/clock";
import type { Outbound } from "@/lib/net/outbound";
import { bareHostname } from "@/lib/net/proxy";

const IDLE_MS = 30 * SECOND;
const HEARTBEAT_SECONDS = 20;
/** How long a broker may take to agree to closing a connection. */
const CLOSING_MS = 2 * SECOND;

/** Its message is safe to show to a team. */
export class BrokerUnreachable extends Error {}

export interface Publication {
  exchange: string;
  routingKey: string;
  body: Buffer;
  options: Options.Publish;
}

/** One connection to a broker, which the attempts of one destination share. It closes itself when it is idle. */
export class AmqpConnection {
  /** Why the broker has stopped reading from this connection, as when its disk is full. */
  blockedBy: string | undefined;
  readonly #model: Promise<ChannelModel>;
  readonly #sockets: Socket[] = [];
  /** A channel carries one message at a time, so that a returned message or an error belongs to that message. */
  readonly #idleChannels = new Set<ConfirmChannel>();
  #publishing = 0;
  #idleTimer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    outbound: Outbound,
    url: URL,
    /** Called once, when the connection can no longer be used. */
    private readonly onClosed: () => void,
  ) {
    this.#model = this.#open(outbound, url);
    this.#model.catch(() => this.destroy());
  }

  /** Resolves when the broker has confirmed the message. `routed` is false if no queue took it. */
  async publish({ exchange, routingKey, body, options }: Publication): Promise<{ routed: boolean }> {
    clearTimeout(this.#idleTimer);
    this.#publishing++;
    try {
      const channel = await this.#takeChannel();
      let routed = true;
      let channelError: Error | undefined;
      const onReturn = () => (routed = false);
      const onError = (error: Error) => (channelError = error);
      channel.on("return", onReturn).on("error", onError);
      // A broker returns a mandatory message that it cannot route, and only then confirms it.
      const failure = await new Promise<unknown>((settle) => {
        channel.publish(exchange, routingKey, body, { ...options, mandatory: true }, settle);
      }).catch((error) => error);
      channel.off("return", onReturn).off("error", onError);
      if (failure) {
        channel.close().catch(() => {});
        throw channelError ?? failure;
      }
      this.#idleChannels.add(channel);
      return { routed };
    } finally {
      if (--this.#publishing === 0) this.#idleTimer = setTimeout(() => this.#close(), IDLE_MS).unref();
    }
  }

  /** Drops the connection at once. Messages that are not confirmed yet fail. */
  destroy(): void {
    this.#retire();
    for (const socket of this.#sockets) socket.destroy();
  }

  #retire(): void {
    if (!this.#closed) this.onClosed();
    this.#closed = true;
  }

  #close(): void {
    this.#retire();
    this.#model.then((model) => model.close()).catch(() => {});
    setTimeout(() => this.destroy(), CLOSING_MS).unref();
  }

  async #takeChannel(): Promise<ConfirmChannel> {
    const [idle] = this.#idleChannels;
    if (idle && this.#idleChannels.delete(idle)) return idle;
    const channel = await (await this.#model).createConfirmChannel();
    return channel.on("error", () => {}).on("close", () => this.#idleChannels.delete(channel));
  }

  /** Ties a socket's life to the connection's. */
  #own<S extends Socket>(socket: S): S {
    this.#sockets.push(socket.on("error", () => {}));
    if (!this.#closed) return socket.setNoDelay(true);
    socket.destroy();
    throw new Error("The connection was closed while it was opening.");
  }

  async #reachBroker(outbound: Outbound, url: URL): Promise<Socket> {
    const secure = url.protocol === "amqps:";
    const host = bareHostname(url);
    const connected = await outbound.connect(host, Number(url.port) || (secure ? 5671 : 5672));
    if ("error" in connected) throw new BrokerUnreachable(connected.error);
    const socket = this.#own(connected.socket);
    if (!secure) return socket;
    const secured = this.#own(tls.connect({ socket, host, servername: isIP(host) ? undefined : host }));
    await once(secured, "secureConnect");
    return secured;
  }

  /**
   * amqplib always opens a socket of its own, which would bypass the SSRF guard and the proxy. So it is pointed at a
   * port on loopback, which accepts one connection and relays it to the guarded socket.
   */
  async #open(outbound: Outbound, url: URL): Promise<ChannelModel> {
    const { connect } = await import("amqplib");
    const broker = await this.#reachBroker(outbound, url);
    const relay = createServer({ noDelay: true }, (local) => {
      relay.close();
      this.#sockets.push(local);
      local.on("error", () => {}).on("close", () => this.destroy());
      local.pipe(broker).pipe(local);
      if (broker.destroyed) local.end();
      else broker.on("close", () => local.end());
    });
    try {
      await once(relay.listen(0, "127.0.0.1"), "listening");
      const model = await connect(
        {
          hostname: "127.0.0.1",
          port: (relay.address() as AddressInfo).port,
          username: unescape(url.username) || "guest",
          password: url.username ? unescape(url.password) : "guest",
          vhost: url.pathname.slice(1),
          heartbeat: HEARTBEAT_SECONDS,
        },
        { noDelay: true, clientProperties: { connection_name: "Hookyard" } },
      );
      model.on("error", () => {});
      model.on("close", () => this.#retire());
      model.on("blocked", (reason) => (this.blockedBy = reason));
      model.on("unblocked", () => (this.blockedBy = undefined));
      return model;
    } finally {
      relay.close();
    }
  }
}
