/** The name for the sender in a sentence. The `custom` provider has no vendor name, so it is "the sender". */
export const senderName = (provider: { id: string; name: string }): string =>
  provider.id === "custom" ? "the sender" : provider.name;
