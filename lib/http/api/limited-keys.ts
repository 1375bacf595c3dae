import { AppError, invalid, notFound } from "@/lib/base/errors";
import type { TeamContext } from "@/lib/services/context";
import { parseInput } from "@/lib/services/input";
import { CONNECTIONS_OF } from "@/lib/services/keys/scope";
import type { Endpoint } from "./endpoint";

type Input = Record<string, unknown>;
type LimitedContext = TeamContext & { connectionIds: string[] };

/** Checks the input of a call by a limited key, and returns the input that the service gets. */
type Rule = (context: LimitedContext, input: Input) => Promise<Input>;

/** Each id in the field must name something of the key's connections. Anything else gets the 404 of an unknown id. */
function within(kind: keyof typeof CONNECTIONS_OF, field = "id", { optional = false } = {}): Rule {
  return async ({ db, connectionIds }, input) => {
    if (input[field] === undefined && optional) return input;
    if (input[field] === undefined)
      throw invalid(field, `${field} is required, because this key is limited to some connections.`);
    for (const id of [input[field]].flat()) {
      const owners = await CONNECTIONS_OF[kind](db, String(id));
      const isOwn = owners.length > 0 && owners.every((owner) => owner !== null && connectionIds.includes(owner));
      if (!isOwn) throw notFound(kind);
    }
    return input;
  };
}

/** The call must name one of the key's connections. A key with only one need not. */
const oneConnection: Rule = (context, input) => {
  const [only, ...others] = context.connectionIds;
  const filled = others.length === 0 ? { ...input, connectionId: input.connectionId ?? only } : input;
  return within("connection", "connectionId")(context, filled);
};

const both =
  (first: Rule, second: Rule): Rule =>
  async (context, input) =>
    second(context, await first(context, input));

/** The test inbox belongs to the whole team, and using it may create it. */
const withoutInbox: Rule = async (_context, input) => {
  if (input.inbox) throw invalid("inbox", "inbox cannot be used, because this key is limited to some connections.");
  return input;
};

/** The service shows nothing of other connections by itself. */
const asItIs: Rule = async (_context, input) => input;

/** What a key that is limited to some connections may call. It is refused every endpoint that is not listed here. */
export const LIMITED_KEY_RULES: Record<string, Rule> = {
  "GET /providers": asItIs,
  "GET /connections": asItIs,
  "GET /connections/{id}": within("connection"),
  "PATCH /connections/{id}": within("connection"),
  "DELETE /connections/{id}": within("connection"),
  "GET /connections/{id}/held": within("connection"),
  "GET /connections/{id}/handshakes": within("connection"),
  "POST /connections/{id}/recover": within("connection"),
  "POST /connections/{id}/regenerate-url": within("connection"),
  "DELETE /connections/{id}/rejections": within("connection"),
  "POST /connections/{id}/secrets/{secretId}/end": within("connection"),
  "POST /connections/{id}/test": both(
    both(within("connection"), withoutInbox),
    within("destination", "destinationIds", { optional: true }),
  ),
  "GET /rejections": oneConnection,
  "GET /rejections/{id}": within("rejection"),
  "GET /rejections/{id}/body": within("rejection"),
  "DELETE /rejections/{id}": within("rejection"),
  "GET /routes": oneConnection,
  "GET /routes/{id}": within("route"),
  "GET /events": oneConnection,
  "GET /events/export": oneConnection,
  "GET /events/{id}": within("event"),
  "GET /events/{id}/body": within("event"),
  "GET /events/{id}/batch": within("event"),
  "GET /events/{id}/duplicates": within("event"),
  "GET /events/{id}/duplicates/{duplicateId}/body": within("event"),
  "POST /events/{id}/duplicates/{duplicateId}/release": within("event"),
  "DELETE /events/{id}": within("event"),
  "GET /deliveries": within("event", "eventId"),
  "GET /deliveries/{id}": within("delivery"),
  "POST /deliveries/{id}/resend": within("delivery"),
  "POST /deliveries/{id}/cancel": within("delivery"),
  "POST /deliveries/resend": within("delivery", "deliveryIds"),
  "POST /listeners": within("connection", "connectionId"),
  "POST /listeners/{id}/next": within("destination"),
  "POST /listeners/{id}/answer": within("destination"),
  "POST /destinations/{id}/pull": within("destination"),
  "POST /destinations/{id}/ack": within("destination"),
  "POST /destinations/{id}/nack": within("destination"),
};

/** Holds a call to the connections of its key, if the key is limited. Returns the input that the service gets. */
export async function limitToKey(context: TeamContext, endpoint: Endpoint, input: Input): Promise<Input> {
  const { connectionIds } = context;
  if (!connectionIds) return input;
  const rule = LIMITED_KEY_RULES[`${endpoint.method} ${endpoint.path}`];
  if (!rule) {
    throw new AppError(
      "forbidden",
      "This key is limited to some connections, and this route needs one for the whole team.",
    );
  }
  // The input is validated first, so that the rule looks up only ids, and no more of them than the service takes.
  parseInput(endpoint.service.input, input);
  return rule({ ...context, connectionIds }, input);
}
