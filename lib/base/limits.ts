export const KIB = 1024;
export const MIB = 1024 * KIB;

/** The largest request body that is accepted, both before and after decompression. */
export const MAX_BODY_BYTES = 10 * MIB;

/**
 * The largest body that is embedded in a dashboard page or a curl command. For a larger one, both use its download URL.
 */
export const MAX_INLINE_BYTES = 64 * KIB;

/** JSON nested deeper than this is stored and forwarded, but not parsed. */
export const MAX_JSON_DEPTH = 128;

/** A form with more fields than this is stored and forwarded, but not parsed. */
export const MAX_FORM_FIELDS = 10_000;

/** Larger XML is stored and forwarded, but not parsed. */
export const MAX_XML_BYTES = MIB;

/** The longest event type, in characters after control characters are escaped. */
export const MAX_TYPE_LENGTH = 200;

/** How many times an event may pass through a hub, this one or another, before it counts as a forwarding loop. */
export const MAX_HOPS = 5;

export const MIN_PASSWORD_LENGTH = 10;

/** How many connections can be given the same route in one step. */
export const MAX_ROUTES_AT_ONCE = 100;
