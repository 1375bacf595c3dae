import { cache } from "react";
import { readSettings } from "@/lib/base/settings";
import { openApiDocument } from "@/lib/http/api/openapi";

/** Returns this hub's OpenAPI document. The layout and the page of one request share it. */
export const loadDocument = cache(() => openApiDocument(readSettings(process.env).APP_URL));
