import { Payload, type HeaderMap } from "@/lib/base/payload";
import { findProvider, type SampleRequest } from "@/lib/providers";

/** A made-up request to one connection, and the time at which it arrives. */
export interface VendorRequest extends SampleRequest {
  url: string;
  at: Date;
  /** The status with which the hub must respond. */
  status: number;
}

/** A simulated vendor, which builds and signs the requests for one connection. */
export interface Vendor {
  signed(body: object, at: Date, headers?: HeaderMap): VendorRequest;
}

export function vendorAt(providerId: string, url: string, secret: string): Vendor {
  const key = { id: "demo", secret, label: null };
  return {
    signed(value, at, ownHeaders) {
      const body = Buffer.from(JSON.stringify(value));
      const headers = { "content-type": "application/json", ...ownHeaders };
      const payload = new Payload(body, headers["content-type"]);
      const request = { method: "POST", url, headers, payload, receivedAt: at };
      const signature = findProvider(providerId)!.scheme.sign(request, key);
      return { body, headers: { ...headers, ...signature }, url, at, status: 200 };
    },
  };
}

export function requireStatus(request: VendorRequest, status: number): void {
  if (status !== request.status) throw new Error(`A made-up request got ${status} instead of ${request.status}.`);
}

/** Sends the request over HTTP, as the vendor would. */
export async function post(request: VendorRequest): Promise<void> {
  const { url, headers, body } = request;
  const response = await fetch(url, { method: "POST", headers, body: new Uint8Array(body) });
  await response.arrayBuffer();
  requireStatus(request, response.status);
}
