export { livenessResponse as GET } from "@/lib/http/operations";
