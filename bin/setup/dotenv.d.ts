/** Loads .env from the working directory, and prints its warnings. Variables that are already set take precedence. */
export function loadDotEnv(): void;
