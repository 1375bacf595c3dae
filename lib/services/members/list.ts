export * from "./membership";
