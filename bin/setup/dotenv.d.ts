/** Returns the settings in a .env file, and a warning for each line that may not be read as its author meant. */
export function parseDotEnv(bytes: Uint8Array): { settings: Map<string, string>; warnings: string[] };

/** Loads .env from the working directory, and prints its warnings. Variables that are already set take precedence. */
export function loadDotEnv(): void;
