import { Payload } from "@/lib/base/payload";
import { findProvider, configureProvider, type SampleRequest } from "@/lib/providers";

/** Plays a provider, over HTTP, to one connection. */
export interface Vendor {
  /** Signed with the connection's secret, unless another is given. */
  sample(type: string, secret?: string): SampleRequest;
  signed(body: object): SampleRequest;
  /** Throws unless the hub answers with `status`. */
  send(request: SampleRequest, status?: number): Promise<void>;
}

export function vendorAt(providerId: string, url: string, ownSecret: string): Vendor {
  const receiver = configureProvider(providerId, { toleranceSeconds: null, options: {} });
  const keyOf = (secret: string) => ({ id: "demo", secret, label: null });
  return {
    sample: (type, secret = ownSecret) => receiver.sample({ type, key: keyOf(secret), url, now: new Date() }),
    signed(value) {
      const [body, headers] = [Buffer.from(JSON.stringify(value)), { "content-type": "application/json" }];
      const payload = new Payload(body, headers["content-type"]);
      const request = { method: "POST", url, headers, payload, receivedAt: new Date() };
      return { body, headers: { ...headers, ...findProvider(providerId)!.scheme.sign(request, keyOf(ownSecret)) } };
    },
    async send({ headers, body }, status = 200) {
      const answer = await fetch(url, { method: "POST", headers, body: new Uint8Array(body) });
      const text = await answer.text();
      if (answer.status !== status) throw new Error(`A made-up ${providerId} request got ${answer.status}: ${text}`);
    },
  };
}
