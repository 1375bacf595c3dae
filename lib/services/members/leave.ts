export * from "./remove";
