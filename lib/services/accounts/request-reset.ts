export * from "./reset-password";
