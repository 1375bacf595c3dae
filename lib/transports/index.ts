import { inbox } from "./inbox";
import { rabbitmq } from "./rabbitmq";
import { s3 } from "./s3";
import { sqs } from "./sqs";
import type { Transport } from "./types";

export { TRANSPORT_TYPES } from "./types";
export type { EventMessage, MessagePreview, Transport, TransportResult } from "./types";

export const TRANSPORTS: readonly Transport[] = [sqs, s3, rabbitmq, inbox];

export const transportFor = (type: string): Transport | undefined =>
  TRANSPORTS.find((transport) => transport.type === type);
