import { anthropic } from "./catalogue/anthropic";
import { asana } from "./catalogue/asana";
import { awsSns } from "./catalogue/aws-sns";
import { azureEventGrid } from "./catalogue/azure-event-grid";
import { bitbucket } from "./catalogue/bitbucket";
import { calendly } from "./catalogue/calendly";
import { clerk } from "./catalogue/clerk";
import { discord } from "./catalogue/discord";
import { docusign } from "./catalogue/docusign";
import { drata } from "./catalogue/drata";
import { dropbox } from "./catalogue/dropbox";
import { etsy } from "./catalogue/etsy";
import { gitlab } from "./catalogue/gitlab";
import { googleGemini } from "./catalogue/google-gemini";
import { googlePubsub } from "./catalogue/google-pubsub";
import { hubspot } from "./catalogue/hubspot";
import { intercom } from "./catalogue/intercom";
import { linear } from "./catalogue/linear";
import { mailgun } from "./catalogue/mailgun";
import { meta } from "./catalogue/meta";
import { microsoftGraph } from "./catalogue/microsoft-graph";
import { netlify } from "./catalogue/netlify";
import { notion } from "./catalogue/notion";
import { openai } from "./catalogue/openai";
import { pagerduty } from "./catalogue/pagerduty";
import { postmark } from "./catalogue/postmark";
import { render } from "./catalogue/render";
import { replicate } from "./catalogue/replicate";
import { resend } from "./catalogue/resend";
import { sendgrid } from "./catalogue/sendgrid";
import { sentry } from "./catalogue/sentry";
import { supabase } from "./catalogue/supabase";
import { telegram } from "./catalogue/telegram";
import { typeform } from "./catalogue/typeform";
import { vanta } from "./catalogue/vanta";
import { vercel } from "./catalogue/vercel";
import { vonage } from "./catalogue/vonage";
import { zendesk } from "./catalogue/zendesk";
import { zoom } from "./catalogue/zoom";
import type { Provider } from "./definition";

/** Providers for messaging, cloud platforms, and developer and office tools. */
export const SERVICE_PROVIDERS: readonly Provider[] = [
  anthropic,
  asana,
  awsSns,
  azureEventGrid,
  bitbucket,
  calendly,
  clerk,
  discord,
  docusign,
  drata,
  dropbox,
  etsy,
  gitlab,
  googleGemini,
  googlePubsub,
  hubspot,
  intercom,
  linear,
  mailgun,
  meta,
  microsoftGraph,
  netlify,
  notion,
  openai,
  pagerduty,
  postmark,
  render,
  replicate,
  resend,
  sendgrid,
  sentry,
  supabase,
  telegram,
  typeform,
  vanta,
  vercel,
  vonage,
  zendesk,
  zoom,
];
