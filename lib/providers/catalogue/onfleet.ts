import type { ShipmentStatus } from "@/lib/domain/shipments";
import { sameBytes } from "../deduplication";
import type { Provider, Sample } from "../definition";
import { queryParameter } from "../headers";
import { echo } from "../responses";
import { signature } from "../schemes/signature";
import { lookUp, readerOf } from "../shipments";

const STATUSES: Record<string, ShipmentStatus> = {
  taskCreated: "pending",
  taskCloned: "pending",
  taskAssigned: "pending",
  taskUnassigned: "pending",
  taskStarted: "out_for_delivery",
  taskArrival: "out_for_delivery",
  taskCompleted: "delivered",
  taskFailed: "exception",
  taskDeleted: "cancelled",
};

/** The driver of a pickup task is on the way to the sender. */
const PICKUP_STATUSES: Record<string, ShipmentStatus> = {
  taskStarted: "pending",
  taskArrival: "pending",
  taskCompleted: "picked_up",
};

const ESTIMATES = [
  "taskEta",
  "taskPredictedEta",
  "taskDelayed",
  "predictedTaskDelay",
  "taskPredictedDelay",
  "taskUpdated",
];

export const onfleet: Provider = {
  id: "onfleet",
  name: "Onfleet",
  docsUrl: "https://docs.onfleet.com/reference/webhooks",
  group: "parcels",
  reports: "Your own drivers' pickups and deliveries.",
  setup: {
    where: "Onfleet dashboard → Settings → API & Webhooks",
    steps: [
      "Copy the webhook secret, and save it on the connection.",
      "Add a webhook with the URL for each trigger. Onfleet checks the URL at once, and Hookyard responds to that check.",
    ],
  },
  secret: { name: "Webhook secret", where: "Under API & Webhooks, behind Show secret. It is in hex." },
  timeoutSeconds: 10,
  retries: { policy: "Retries after any response other than 200.", keepsTrying: null },
  stopsSending: {
    when: "A webhook is disabled after 300 failures in a row.",
    resume: "Create the webhook again in the dashboard.",
  },
  unconfirmed: [
    "That the check of the URL is unsigned, and when a webhook is disabled.",
    "The names of the triggers for predictions, and what `pickupTask` means for a completed task.",
  ],
  unchecked: ["setup", "timeout", "retries", "events", "sample"],

  scheme: signature({ header: "X-Onfleet-Signature", hash: "sha512", key: "hex" }),
  handshake: ({ method, url }) => (method === "GET" ? echo(queryParameter(url, "check")) : undefined),
  type: "triggerName",
  deduplication: sameBytes,
  events: {
    taskStarted: "A driver started a task.",
    taskCreated: "A task was created.",
    taskCloned: "A task was copied.",
    taskAssigned: "A task was given to a driver.",
    taskUnassigned: "A task was taken from its driver.",
    taskUpdated: "A task changed.",
    taskEta: "The driver is within the time that you set.",
    taskArrival: "The driver is within the distance that you set.",
    taskDelayed: "A task is later than you allow.",
    taskCompleted: "A task was completed.",
    taskFailed: "A task failed.",
    taskDeleted: "A task was deleted.",
    workerDuty: "A driver went on or off duty.",
    workerCreated: "A driver was added.",
    workerDeleted: "A driver was removed.",
  },
  sample(triggerName, make): Sample {
    const [taskId, workerId, time] = [make.id(), make.id(), Date.parse(make.time)];
    const envelope = { triggerName, time, workerId, adminId: null, actionContext: { type: "WORKER", id: workerId } };
    const worker = { id: workerId, name: "Test Driver", phone: "+15555550100", onDuty: true };
    if (triggerName.startsWith("worker")) return { body: { ...envelope, taskId: null, data: { worker } } };
    const task = {
      id: taskId,
      shortId: taskId.slice(0, 8),
      trackingURL: "https://example.com/track",
      worker: workerId,
      pickupTask: false,
      completeBefore: Date.parse(make.soon),
      estimatedArrivalTime: Date.parse(make.soon),
      notes: "Ring twice",
      completionDetails: {
        success: triggerName === "taskCompleted",
        failureReason: triggerName === "taskFailed" ? "UNABLE_TO_LOCATE" : "NONE",
      },
      metadata: [{ name: "order", type: "string", value: "ORDER-2048" }],
      recipients: [{ id: make.id(), name: "Test Customer", phone: "+15555550101" }],
      destination: { address: { number: "1", street: "Example Street", city: "Oakland", country: "United States" } },
    };
    return { body: { ...envelope, taskId, data: { task, worker } } };
  },
  shipments: {
    summary:
      "The reference is `taskId`, the time is `time`, and the status is the trigger. A task's `shortId` also finds it. A pickup task is `pending` until it is completed, and then `picked_up`. The triggers for estimates, delays and updates change only the expected date.",
    scope: "connection",
    statuses: STATUSES,
    read(at, type) {
      const estimateOnly = ESTIMATES.includes(type);
      if (!estimateOnly && !type.startsWith("task")) return undefined;
      const task = readerOf(at("data.task"));
      const failure = task("completionDetails.failureReason");
      return {
        reference: at("taskId"),
        word: type,
        status: task("pickupTask") === true ? lookUp(type, PICKUP_STATUSES) : undefined,
        estimateOnly,
        time: at("time"),
        otherReferences: [task("shortId")],
        reason: task("completionDetails.failureNotes") || (failure === "NONE" ? undefined : failure),
        expectedAt: task("estimatedArrivalTime") ?? task("completeBefore"),
      };
    },
  },
};
