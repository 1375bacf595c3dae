import { Payload } from "@/lib/base/payload";
import { findProvider, configureProvider, type SampleRequest } from "@/lib/providers";

/** A simulated vendor that sends webhooks to one connection over HTTP. */
export interface Vendor {
  /** Builds a sample request, signed with the connection's secret unless another is given. */
  sample(type: string, secret?: string): SampleRequest;
  signed(body: object): SampleRequest;
  /** Throws unless the hub responds with `status`. */
  send(request: SampleRequest, status?: number): Promise<void>;
}

export function vendorAt(providerId: string, url: string, connectionSecret: string): Vendor {
  const provider = configureProvider(providerId, { toleranceSeconds: null, options: {} });
  const keyOf = (secret: string) => ({ id: "demo", secret, label: null });
  return {
    sample: (type, secret = connectionSecret) => provider.sample({ type, key: keyOf(secret), url, now: new Date() }),
    signed(value) {
      const body = Buffer.from(JSON.stringify(value));
      const headers = { "content-type": "application/json" };
      const payload = new Payload(body, headers["content-type"]);
      const request = { method: "POST", url, headers, payload, receivedAt: new Date() };
      return {
        body,
        headers: { ...headers, ...findProvider(providerId)!.scheme.sign(request, keyOf(connectionSecret)) },
      };
    },
    async send({ headers, body }, status = 200) {
      const response = await fetch(url, { method: "POST", headers, body: new Uint8Array(body) });
      const text = await response.text();
      if (response.status !== status)
        throw new Error(`A made-up ${providerId} request got ${response.status}: ${text}`);
    },
  };
}
