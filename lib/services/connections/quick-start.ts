import { z } from "zod";
import { service } from "../service";
import { createConnection } from "./create";
import { deleteConnection } from "./delete";
import { sendTestEvent } from "./send-test";

const { name, provider } = createConnection.input.shape;

/** Creates a connection and sends its first test event to the test inbox. Returns the event. */
export const quickStart = service({
  role: "member",
  input: z.strictObject({ name, provider, type: sendTestEvent.input.shape.type }),
  async run(context, { type, ...connection }) {
    const { id } = await createConnection(context, connection);
    try {
      return await sendTestEvent(context, { id, type, inbox: true });
    } catch (error) {
      // The user will submit the form again, which must not leave them with two connections.
      await deleteConnection(context, { id });
      throw error;
    }
  },
});
