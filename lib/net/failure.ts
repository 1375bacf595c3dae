import { errorCode } from "@/lib/base/files";
import { RefusedAddress } from "./guard";
import { ProxyFailure } from "./proxy";

/** Messages by error code. The first pattern that matches is used, and `%` is replaced with the host. */
const FAILURES: [RegExp, string][] = [
  [/^(ENOTFOUND|ENODATA|EAI_NONAME|EAI_NODATA)$/, "The name % was not found in DNS."],
  [/^(EAI_|ESERVFAIL)/, "The DNS lookup of % failed."],
  [/^ECONNREFUSED$/, "% refused the connection."],
  [/^(EHOSTUNREACH|ENETUNREACH|EHOSTDOWN|ENETDOWN|EADDRNOTAVAIL)$/, "% cannot be reached over the network."],
  [/^(ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/, "The connection to % timed out."],
  [/^(ECONNRESET|ECONNABORTED|EPIPE)$/, "% reset the connection before it responded."],
  [/^UND_ERR_SOCKET$/, "% closed the connection before it responded."],
  [/^CERT_HAS_EXPIRED$/, "The TLS certificate of % has expired."],
  [/^CERT_NOT_YET_VALID$/, "The TLS certificate of % is not valid yet."],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, "The TLS certificate of % is for another name."],
  [/SELF_SIGNED/, "The TLS certificate of % is self-signed, and so not trusted."],
  [/^UNABLE_TO_(VERIFY|GET_ISSUER)/, "The TLS certificate of % has an unknown issuer, or its chain is incomplete."],
  [
    /^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/,
    "% does not support TLS on this port. Should the URL start with http://?",
  ],
  [/^ERR_SSL_.*ALERT_CERTIFICATE_REQUIRED$/, "% requires a client certificate."],
  [/^ERR_SSL_.*ALERT_(UNKNOWN_CA|\w*CERTIFICATE\w*)$/, "% refused the client certificate."],
  [/^(ERR_SSL_|ERR_TLS_|EPROTO$)/, "The TLS handshake with % failed."],
  [/CERT|^INVALID_(CA|PURPOSE)$/, "The TLS certificate of % is not valid."],
  [/^UND_ERR_HEADERS_OVERFLOW$/, "% responded with headers that are too large."],
  [/^(HPE_|UND_ERR_RES_CONTENT_LENGTH_MISMATCH$)/, "% responded with something that is not HTTP."],
  [/^UNEXPECTED_RESPONSE$/, "% sent a response that was not requested, such as a change of protocol."],
  [
    /^UND_ERR_INVALID_ARG$/,
    "The request was not sent: one of its headers contains characters that HTTP does not allow.",
  ],
  [/^UND_ERR_(DESTROYED|CLOSED)$/, "The hub stopped before % responded."],
];

/**
 * Returns the error's code, with codes of our own for errors that undici's code does not distinguish from a closed
 * connection.
 */
function codeOf(error: unknown): string {
  if (error instanceof Error && error.name === "HTTPParserError") return "HPE_";
  if (error instanceof Error && /^bad (response|upgrade)$/.test(error.message)) return "UNEXPECTED_RESPONSE";
  return errorCode(error) ?? "no error code";
}

/**
 * Explains to a user why a call got no response. The error's own message is never passed on, because it may quote the
 * URL or an internal address.
 */
export function describeFailure(error: unknown, host: string): string {
  if (error instanceof RefusedAddress || error instanceof ProxyFailure) return error.message;
  const code = codeOf(error);
  const message = FAILURES.find(([pattern]) => pattern.test(code))?.[1] ?? `The request to % failed (${code}).`;
  return message.replace("%", () => host);
}
