import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { signalGroup } from "@/tests/support/process";
import { until } from "@/tests/support/until";

// Starts real servers on loopback, from the programs that CONTRIBUTING.md lists.

const START_SECONDS = 180;

const accepts = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });

/** Call it once at the top of a test file. Its programs and their folder are removed after the file's last test. */
export function usePrograms() {
  const folder = mkdtempSync(path.join(tmpdir(), "hookyard-servers-"));
  // Squid gives up root, and must still be able to write here.
  chmodSync(folder, 0o777);
  const children = [];
  afterAll(async () => {
    const running = children.filter((child) => child.exitCode === null && child.signalCode === null);
    await Promise.all(running.map((child) => (signalGroup(child, "SIGKILL"), once(child, "exit"))));
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  function file(name: string, text: string): string {
    writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  }

  /** Starts a program from the PATH, and waits until it listens on `port`. */
  async function start(program: string, args: string[], port: number, env = {}) {
    if (spawnSync("which", [program]).status !== 0)
      throw new Error(`${program} is not on the PATH: see CONTRIBUTING.md.`);
    const child = spawn(program, args, {
      cwd: folder,
      detached: true,
      env: { PATH: process.env.PATH, HOME: folder, ...env },
    });
    children.push(child);
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    const isListening = () => {
      if (child.exitCode !== null) throw new Error(`${program} ended:\n${output.slice(-3000)}`);
      return accepts(port);
    };
    await until(`${program} to listen`, isListening, START_SECONDS);
    return child;
  }

  return { folder, file, start };
}

type Programs = ReturnType<typeof usePrograms>;

export async function startRabbitmq({ folder, file, start }: Programs, certificate: { cert: string; key: string }) {
  const [port, tlsPort, epmdPort, distributionPort] = await Promise.all([1, 2, 3, 4].map(freePort));
  await start("epmd", ["-address", "127.0.0.1", "-port", `${epmdPort}`], epmdPort);
  const config = `
    listeners.tcp.1 = 127.0.0.1:${port}
    listeners.ssl.1 = 127.0.0.1:${tlsPort}
    ssl_options.certfile = ${file("cert.pem", certificate.cert)}
    ssl_options.keyfile = ${file("key.pem", certificate.key)}
    ssl_options.verify = verify_none
    default_user = hub
    default_pass = p@ss/word
    max_message_size = 100000
    disk_free_limit.absolute = 1MB
  `;
  const child = await start("rabbitmq-server", [], tlsPort, {
    ERL_EPMD_PORT: epmdPort,
    ERL_EPMD_ADDRESS: "127.0.0.1",
    RABBITMQ_NODENAME: "hookyard-test@localhost",
    RABBITMQ_DIST_PORT: distributionPort,
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: "+S 1 +sbwt none -kernel inet_dist_use_interface {127,0,0,1}",
    RABBITMQ_CONFIG_FILE: file("rabbitmq.conf", config.replace(/^ +/gm, "")),
    RABBITMQ_ENABLED_PLUGINS_FILE: file("plugins", "[]."),
    RABBITMQ_MNESIA_BASE: folder,
    RABBITMQ_LOG_BASE: folder,
  });
  return { child, port, tlsPort, url: `amqp://hub:p%40ss%2Fword@127.0.0.1:${port}` };
}

/** Squid opens tunnels only to loopback. `log` is the file of its access log. */
export async function startSquid({ folder, file, start }: Programs) {
  const port = await freePort();
  const log = path.join(folder, "access.log");
  const config = `
    http_port 127.0.0.1:${port}
    acl loopback dst 127.0.0.1/32
    http_access allow CONNECT loopback
    http_access deny all
    dns_nameservers 127.0.0.1
    visible_hostname localhost
    pinger_enable off
    cache deny all
    pid_filename none
    cache_log /dev/null
    access_log stdio:${log}
  `;
  await start("squid", ["-N", "-f", file("squid.conf", config.replace(/^ +/gm, ""))], port);
  return { url: `http://127.0.0.1:${port}`, log };
}

/** Moto checks signatures and permissions once it has served `freeCalls` calls. */
export async function startMoto({ start }: Programs, freeCalls: number) {
  const port = await freePort();
  const env = { INITIAL_NO_AUTH_ACTION_COUNT: freeCalls, AWS_EC2_METADATA_DISABLED: "true" };
  await start("moto_server", ["-H", "127.0.0.1", "-p", `${port}`], port, env);
  return `http://127.0.0.1:${port}`;
}

export async function startSeaweed({ folder, file, start }: Programs, { accessKeyId, secretAccessKey }) {
  const names = ["master", "volume", "filer", "s3"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
  const ports = await Promise.all(names.map(freePort));
  const port = ports[names.indexOf("s3.port")];
  const credentials = [{ accessKey: accessKeyId, secretKey: secretAccessKey }];
  const identities = [{ name: "hub", credentials, actions: ["Admin", "Read", "Write", "List"] }];
  const args = [
    ...["server", "-s3", `-dir=${folder}`, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"],
    ...["-master.volumeSizeLimitMB=16", "-volume.max=30", "-volume.minFreeSpace=0", "-s3.port.iceberg=0"],
    `-s3.config=${file("s3.json", JSON.stringify({ identities }))}`,
    ...names.map((name, index) => `-${name}=${ports[index]}`),
  ];
  await start("weed", args, port);
  return `http://127.0.0.1:${port}`;
}
