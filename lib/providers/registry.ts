import { seventeenTrack } from "./catalogue/17track";
import { fourNortes } from "./catalogue/4nortes";
import { aftership } from "./catalogue/aftership";
import { arta } from "./catalogue/arta";
import { chidori } from "./catalogue/chidori";
import { chowdeck } from "./catalogue/chowdeck";
import { coral } from "./catalogue/coral";
import { custom } from "./catalogue/custom";
import { dutyPro } from "./catalogue/duty-pro";
import { easypost } from "./catalogue/easypost";
import { expresstrack } from "./catalogue/expresstrack";
import { fourvenues } from "./catalogue/fourvenues";
import { github } from "./catalogue/github";
import { globe } from "./catalogue/globe";
import { outrival } from "./catalogue/outrival";
import { sendcloud } from "./catalogue/sendcloud";
import { shippo } from "./catalogue/shippo";
import { shippulse } from "./catalogue/shippulse";
import { shiptriage } from "./catalogue/shiptriage";
import { shopify } from "./catalogue/shopify";
import { slack } from "./catalogue/slack";
import { standardWebhooks } from "./catalogue/standard-webhooks";
import { stannp } from "./catalogue/stannp";
import { streamChat } from "./catalogue/stream-chat";
import { stripe } from "./catalogue/stripe";
import { twilio } from "./catalogue/twilio";
import { varmo } from "./catalogue/varmo";
import { vindral } from "./catalogue/vindral";
import type { Provider } from "./definition";
import { COMMERCE_PROVIDERS } from "./registry-commerce";
import { SERVICE_PROVIDERS } from "./registry-services";

/** All providers, in the order in which pages list them. */
export const PROVIDERS: readonly Provider[] = [
  fourNortes,
  arta,
  chidori,
  chowdeck,
  dutyPro,
  easypost,
  expresstrack,
  globe,
  shiptriage,
  stannp,
  varmo,
  coral,
  fourvenues,
  outrival,
  shippulse,
  streamChat,
  vindral,
  seventeenTrack,
  aftership,
  github,
  sendcloud,
  shippo,
  shopify,
  slack,
  standardWebhooks,
  stripe,
  twilio,
  ...COMMERCE_PROVIDERS,
  ...SERVICE_PROVIDERS,
  custom,
];
