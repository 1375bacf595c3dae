import { getHub } from "@/lib/hub/current";

const handle = async (request: Request): Promise<Response> =>
  (await getHub()).engine.serve?.(request) ??
  Response.json({ error: { code: "not_found", message: "This hub does not use Inngest." } }, { status: 404 });

export { handle as GET, handle as POST, handle as PUT };

/**
 * The time limit on a serverless host, in seconds. A run keeps starting attempts for 20 seconds, and the last attempt
 * may take its whole timeout.
 */
export const maxDuration = 300;
