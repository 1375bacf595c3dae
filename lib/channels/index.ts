import { discord } from "./discord";
import { email } from "./email";
import { pagerduty } from "./pagerduty";
import { slack } from "./slack";
import { teams } from "./teams";
import { telegram } from "./telegram";
import type { Channel } from "./types";

export { describeEvent } from "./describe";
export { CHANNEL_TYPES } from "./types";
export type { Channel, ChannelType, Field, Fields, Message, Move, Refusal, Rendered } from "./types";

export const CHANNELS: readonly Channel[] = [slack, teams, discord, telegram, pagerduty, email];

export const channelFor = (type: string): Channel | undefined => CHANNELS.find((channel) => channel.type === type);
