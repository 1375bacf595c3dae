import type { Role } from "@/lib/domain/enums";

/**
 * Who may use an entry point, and an input that succeeds for them. `who` is the lowest role, or `user` for anyone who
 * is signed in, or `anyone`. A string such as "$event" is a placeholder for one of the team's resources: see
 * resources.ts. `outcome` is the error that a permitted caller gets, for entry points where the input cannot succeed.
 */
export type Rule = [who: Role | "user" | "anyone", input?: object, outcome?: string];

const connection = { id: "$connection" };
const destination = { id: "$destination" };
const route = { id: "$route" };
const event = { id: "$event" };
const splitEvent = { id: "$splitEvent" };
const duplicate = { ...splitEvent, duplicateId: "$duplicate" };
const delivery = { id: "$delivery" };
const rejection = { id: "$rejection" };
const replay = { id: "$replay" };
const shipment = { id: "$shipment" };
const name = "A name";
const newConnection = { name, provider: "easypost" };
const newDestination = { name, type: "http", url: "$url", connectionId: "$connection" };
const newRoute = { connectionId: "$connection", destinationId: "$destination" };
const newRoutes = { connectionIds: ["$connection"], destinationId: "$destination" };
const trial = { options: {}, rejectionId: "$rejection" };
const code = { code: "123456" };
// The connection has no request to examine, which only a caller who is let in finds out.
const discovery: Rule = ["admin", { connectionId: "$customConnection" }, "invalid_input"];
const noLink = { token: "unknown" };

/** By method and path under /api/v1. A read-only key is a viewer, and a full key an admin. */
export const API: Record<string, Rule> = {
  "GET /alerts": ["viewer"],
  "GET /config": ["admin"],
  "POST /config/apply": ["admin", { connections: [newConnection], dryRun: true }],
  "GET /connections": ["viewer"],
  "POST /connections": ["member", newConnection],
  "GET /connections/{id}": ["viewer", connection],
  "PATCH /connections/{id}": ["member", { ...connection, name }],
  "DELETE /connections/{id}": ["member", connection],
  "GET /connections/{id}/held": ["viewer", connection],
  "GET /connections/{id}/handshakes": ["viewer", connection],
  "POST /connections/{id}/recover": ["member", connection],
  "POST /connections/{id}/regenerate-url": ["admin", connection],
  "DELETE /connections/{id}/rejections": ["member", connection],
  "POST /connections/{id}/secrets/{secretId}/end": ["admin", { ...connection, secretId: "$secret" }],
  "POST /connections/{id}/test": ["member", connection],
  "GET /deliveries": ["viewer"],
  "POST /deliveries/resend": ["member", { deliveryIds: ["$delivery"] }],
  "GET /deliveries/{id}": ["viewer", delivery],
  "POST /deliveries/{id}/cancel": ["member", delivery],
  "POST /deliveries/{id}/resend": ["member", delivery],
  "GET /destinations": ["viewer"],
  "POST /destinations": ["member", newDestination],
  "GET /destinations/{id}": ["viewer", destination],
  "PATCH /destinations/{id}": ["member", { ...destination, name }],
  "DELETE /destinations/{id}": ["member", destination],
  "GET /destinations/{id}/backlog": ["viewer", destination],
  "POST /destinations/{id}/ping": ["member", destination],
  "POST /destinations/{id}/pull": ["member", { id: "$pull" }],
  "POST /destinations/{id}/ack": ["member", { id: "$pull", receipts: ["unknown"] }, "invalid_input"],
  "POST /destinations/{id}/nack": ["member", { id: "$pull", receipts: ["unknown"] }, "invalid_input"],
  "POST /destinations/{id}/retry": ["member", destination],
  "POST /destinations/{id}/rotate-secret": ["admin", destination],
  "POST /destinations/{id}/send-confirmation": ["member", { id: "$mailbox" }],
  "GET /events": ["viewer"],
  "GET /events/export": ["viewer"],
  "GET /events/{id}": ["viewer", event],
  "DELETE /events/{id}": ["admin", event],
  "GET /events/{id}/batch": ["viewer", splitEvent],
  "GET /events/{id}/duplicates": ["viewer", splitEvent],
  "GET /events/{id}/duplicates/{duplicateId}/body": ["viewer", duplicate],
  "POST /events/{id}/duplicates/{duplicateId}/release": ["member", duplicate],
  "GET /events/{id}/body": ["viewer", event],
  "POST /events/{id}/send": ["member", { ...event, destinationId: "$destination" }],
  "POST /listeners": ["member", { name, connectionId: "$connection", secret: `whsec_${"A".repeat(43)}=` }],
  "POST /listeners/{id}/answer": ["member", { id: "$listener", receipt: "unknown", durationMs: 1 }, "invalid_input"],
  "POST /listeners/{id}/next": ["member", { id: "$listener", session: "$listenerSession" }],
  "GET /overview": ["viewer"],
  "GET /providers": ["viewer"],
  "POST /providers/custom/discover": discovery,
  "POST /providers/custom/try": ["member", trial],
  "GET /rejections": ["viewer"],
  "GET /rejections/{id}": ["viewer", rejection],
  "DELETE /rejections/{id}": ["member", rejection],
  "GET /rejections/{id}/body": ["viewer", rejection],
  "GET /replays": ["viewer"],
  "POST /replays": ["member", { destinationId: "$destination" }],
  "GET /replays/{id}": ["viewer", replay],
  "POST /replays/{id}/cancel": ["member", replay],
  "GET /routes": ["viewer"],
  "POST /routes": ["member", newRoute],
  "POST /routes/batch": ["member", newRoutes],
  "POST /routes/preview": ["member", newRoutes],
  "GET /routes/{id}": ["viewer", route],
  "PATCH /routes/{id}": ["member", { ...route, eventTypes: ["tracker.*"] }],
  "DELETE /routes/{id}": ["member", route],
  "GET /search": ["viewer", { query: "search=a" }],
  "GET /shipments": ["viewer"],
  "GET /shipments/export": ["viewer"],
  "GET /shipments/{id}": ["viewer", shipment],
  "POST /shipments/{id}/handle": ["member", shipment],
  "POST /shipments/{id}/reopen": ["member", shipment],
  "GET /storage": ["viewer"],
  "PATCH /storage": ["admin", { whenFull: "refuse" }],
};

/**
 * By folder and exported name. A team's action gets the team's id and the input. Any other gets the input as a form,
 * or a list as its arguments.
 */
export const ACTIONS: Record<string, Rule> = {
  "/ askForReset": ["anyone", { email: "$newEmail" }],
  "/ confirmAccount": ["user", noLink, "not_found"],
  "/ createAccount": ["anyone", {}, "invalid_input"],
  "/ enterCode": ["anyone", code, "unauthenticated"],
  "/ join": ["user", noLink, "not_found"],
  "/ joinAsNewcomer": ["anyone", { ...noLink, password: "a long enough password" }, "not_found"],
  "/ setPassword": ["anyone", { ...noLink, password: "a long enough password" }, "not_found"],
  "/ signIn": ["anyone", {}, "invalid_input"],
  "/ signOut": ["anyone", []],
  "/ takeAccountBack": ["anyone", { ...noLink, password: "a long enough password" }, "not_found"],
  "/account addTeam": ["user", { name }],
  "/account beginFactor": ["user", { password: "a long enough password" }],
  "/account disableFactor": ["user", code, "conflict"],
  "/account enableFactor": ["user", code, "conflict"],
  "/account endOneSession": ["user", { id: "unknown" }, "not_found"],
  "/account endOtherSessions": ["user", []],
  "/account mailConfirmationLink": ["user", []],
  "/account renewCodes": ["user", code, "conflict"],
  "/account destroyAccount": ["user", { email: "$newEmail" }, "invalid_input"],
  "/account savePassword": ["user", {}, "invalid_input"],
  "/confirm-address/[id]/[token] confirm": ["anyone", ["$mailbox", "unknown"], "not_found"],
  "/t/[team] resendDeadLetters": ["member", { destinationId: "$destination" }],
  "/t/[team] resume": ["member", destination],
  "/t/[team]/alerts setRecipient": ["member", { ...destination, receivesAlerts: true }],
  "/t/[team]/connections addRoute": ["member", newRoute],
  "/t/[team]/connections create": ["member", newConnection],
  "/t/[team]/connections end": ["admin", { ...connection, secretId: "$secret" }],
  "/t/[team]/connections regenerate": ["admin", connection],
  "/t/[team]/connections remove": ["member", connection],
  "/t/[team]/connections sendTest": ["member", connection],
  "/t/[team]/connections discover": discovery,
  "/t/[team]/connections tryOut": ["member", trial],
  "/t/[team]/connections update": ["member", { ...connection, name }],
  "/t/[team]/destinations create": ["member", newDestination],
  "/t/[team]/destinations mailAgain": ["member", { id: "$mailbox" }],
  "/t/[team]/destinations ping": ["member", destination],
  "/t/[team]/destinations remove": ["member", destination],
  "/t/[team]/destinations rotate": ["admin", destination],
  "/t/[team]/destinations update": ["member", { ...destination, name }],
  "/t/[team]/events cancel": ["member", delivery],
  "/t/[team]/events erase": ["admin", event],
  "/t/[team]/events release": ["member", duplicate],
  "/t/[team]/events resend": ["member", delivery],
  "/t/[team]/events resendSelection": ["member", { deliveryIds: ["$delivery"] }],
  "/t/[team]/events send": ["member", { ...event, destinationId: "$destination" }],
  "/t/[team]/rejections recover": ["member", connection],
  "/t/[team]/rejections remove": ["member", rejection],
  "/t/[team]/rejections removeAll": ["member", connection],
  "/t/[team]/replays cancel": ["member", replay],
  "/t/[team]/replays replay": ["member", { destinationId: "$destination" }],
  "/t/[team]/routes create": ["member", newRoutes],
  "/t/[team]/routes preview": ["member", newRoutes],
  "/t/[team]/routes remove": ["member", route],
  "/t/[team]/routes update": ["member", { ...route, eventTypes: ["tracker.*"] }],
  "/t/[team]/shipments handle": ["member", shipment],
  "/t/[team]/shipments reopen": ["member", shipment],
  "/t/[team]/settings saveStorage": ["admin", { whenFull: "refuse" }],
  "/t/[team]/settings addKey": ["admin", { name, readOnly: true }],
  "/t/[team]/settings changeRole": ["admin", { id: "$secondViewer", role: "member" }],
  "/t/[team]/settings destroyTeam": ["owner", { name: "$teamName" }],
  "/t/[team]/settings endKey": ["admin", { id: "$key" }],
  "/t/[team]/settings leave": ["viewer"],
  "/t/[team]/settings remove": ["admin", { id: "$secondViewer" }],
  "/t/[team]/settings saveTeam": ["admin", { name, retentionDays: 7 }],
  "/t/[team]/settings sendInvitation": ["admin", { email: "$newEmail", role: "viewer" }],
  "/t/[team]/settings/members requireSecondFactor": ["admin", { required: false }],
  "/t/[team]/settings/members review": ["admin", { id: "$formerMember" }],
  "/t/[team]/settings withdrawInvitation": ["admin", { id: "$invitation" }],
};

/** Inputs that need a higher role than the rest of their action. */
export const GUARDED_INPUTS: [action: string, what: string, Rule][] = [
  ["/t/[team]/connections create", "with a secret", ["admin", { ...newConnection, secret: "a secret" }]],
  ["/t/[team]/connections create", "unsigned", ["admin", { ...newConnection, unsigned: true }]],
  ["/t/[team]/connections update", "a secret", ["admin", { ...connection, secret: "another secret" }]],
  ["/t/[team]/connections update", "without deduplication", ["admin", { ...connection, deduplicate: false }]],
  ["/t/[team]/connections update", "to unsigned", ["admin", { ...connection, unsigned: true }]],
  ["/t/[team]/destinations update", "the host, with credentials", ["admin", { ...destination, url: "$otherUrl" }]],
  ["/t/[team]/settings changeRole", "to owner", ["owner", { id: "$secondViewer", role: "owner" }]],
  ["/t/[team]/settings remove", "an owner", ["owner", { id: "$secondOwner" }]],
  ["/t/[team]/settings sendInvitation", "as owner", ["owner", { email: "$newEmail", role: "owner" }]],
];

const forEach = (methods: string, path: string, rule: Rule) =>
  Object.fromEntries(methods.split(" ").map((method) => [`${method} ${path}`, rule]));

/** By method and path. The input fills in the path. */
export const HANDLERS: Record<string, Rule> = {
  "GET /api/auth/[...nextauth]": ["anyone", { nextauth: "providers" }],
  "POST /api/auth/[...nextauth]": ["anyone", { nextauth: "signout" }, "unauthenticated"],
  "GET /api/health": ["anyone"],
  "GET /api/live": ["anyone"],
  "GET /api/ready": ["anyone"],
  "GET /api/metrics": ["anyone", {}, "unauthenticated"],
  "GET /api/v1/openapi.json": ["anyone"],
  "GET /sign-in/[token]": ["anyone", noLink, "unauthenticated"],
  "HEAD /sign-in/[token]": ["anyone", noLink],
  "GET /sign-in/with/[provider]": ["anyone", { provider: "unknown" }, "unauthenticated"],
  "GET /t/[team]/alerts/revision": ["viewer"],
  "GET /t/[team]/connections/[id]/revision": ["viewer", connection],
  "GET /t/[team]/destinations/[id]/revision": ["viewer", destination],
  "GET /t/[team]/events/[id]/batch": ["viewer", splitEvent],
  "GET /t/[team]/events/[id]/duplicates/[duplicateId]/body": ["viewer", duplicate],
  "GET /t/[team]/events/[id]/body": ["viewer", event],
  "GET /t/[team]/events/[id]/revision": ["viewer", event],
  "GET /t/[team]/events/export": ["viewer"],
  "GET /t/[team]/shipments/export": ["viewer"],
  "GET /t/[team]/events/revision": ["viewer"],
  "GET /t/[team]/search/results": ["viewer", { query: "search=a" }],
  "GET /t/[team]/revision": ["viewer"],
  "GET /t/[team]/rejections/[id]/body": ["viewer", rejection],
  "GET /t/[team]/replays/revision": ["viewer"],
  // Served only when Inngest is the engine.
  ...forEach("GET POST PUT", "/api/inngest", ["anyone", {}, "not_found"]),
  // These routes ignore sessions: they take an API key or a connection's token.
  ...forEach("GET POST PUT PATCH DELETE", "/api/v1/[...path]", ["anyone", { path: "events" }, "unauthenticated"]),
  ...forEach("GET HEAD POST PUT PATCH DELETE OPTIONS", "/in/[token]", ["anyone", noLink, "not_found"]),
  ...forEach("GET HEAD POST PUT PATCH DELETE OPTIONS", "/in/[token]/[...path]", ["anyone", noLink, "not_found"]),
};

/** By path. A viewer may open some pages that have a form, and is then told whom to ask. */
export const PAGES: Record<string, Rule> = {
  "/": ["anyone"],
  "/account": ["user"],
  "/account/new-team": ["user"],
  "/confirm-account/[token]": ["anyone", noLink],
  "/confirm-address/[id]/[token]": ["anyone", { id: "$mailbox", ...noLink }],
  "/docs/api": ["anyone"],
  "/invite/[token]": ["anyone", noLink],
  "/reset-password": ["anyone"],
  "/reset-password/[token]": ["anyone", noLink],
  "/sign-in": ["anyone"],
  "/sign-up": ["anyone"],
  "/t": ["user"],
  "/t/[team]": ["viewer"],
  "/t/[team]/alerts": ["viewer"],
  "/t/[team]/connections": ["viewer"],
  "/t/[team]/connections/[id]": ["viewer", connection],
  "/t/[team]/connections/[id]/scheme": ["viewer", { id: "$customConnection" }],
  "/t/[team]/connections/[id]/secrets": ["viewer", connection],
  "/t/[team]/connections/[id]/settings": ["viewer", connection],
  "/t/[team]/connections/new": ["member"],
  "/t/[team]/destinations": ["viewer"],
  "/t/[team]/destinations/[id]": ["viewer", destination],
  "/t/[team]/destinations/[id]/edit": ["viewer", destination],
  "/t/[team]/destinations/new": ["viewer"],
  "/t/[team]/events": ["viewer"],
  "/t/[team]/events/[id]": ["viewer", event],
  "/t/[team]/rejections": ["viewer"],
  "/t/[team]/rejections/[id]": ["viewer", rejection],
  "/t/[team]/replays": ["viewer"],
  "/t/[team]/routes": ["viewer"],
  "/t/[team]/routes/[id]": ["viewer", route],
  "/t/[team]/routes/new": ["viewer"],
  "/t/[team]/search": ["viewer"],
  "/t/[team]/settings": ["viewer"],
  "/t/[team]/settings/audit": ["admin"],
  "/t/[team]/settings/keys": ["admin"],
  "/t/[team]/settings/members": ["viewer"],
  "/t/[team]/shipments": ["viewer"],
  "/t/[team]/shipments/[id]": ["viewer", shipment],
};
