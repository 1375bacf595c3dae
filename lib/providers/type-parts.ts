/** Makes an event type of a subject and what happened to it, such as `issue.created`. The action may be absent. */
export function joinType(subject: string | undefined, action: string | undefined): string | undefined {
  return subject && action ? `${subject}.${action}` : subject;
}

/** The reverse of `joinType`, for building a test event. */
export function splitType(type: string): { subject: string; action: string | null } {
  const [subject = type, ...rest] = type.split(".");
  return { subject, action: rest.length > 0 ? rest.join(".") : null };
}
