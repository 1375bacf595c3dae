import type { Provider } from "./definition";

/** Providers for logistics, shops and payments. */
export const COMMERCE_PROVIDERS: readonly Provider[] = [];
