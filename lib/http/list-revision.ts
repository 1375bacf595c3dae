export * from "./team-route";
