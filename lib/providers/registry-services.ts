import type { Provider } from "./definition";

/** Providers for messaging, cloud platforms, and developer and office tools. */
export const SERVICE_PROVIDERS: readonly Provider[] = [];
