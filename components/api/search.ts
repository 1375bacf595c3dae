/** One route, as the reference's navigation knows it. */
export interface IndexEntry {
  id: string;
  resource: string;
  slug: string;
  method: string;
  path: string;
  summary: string;
  description: string;
  /** The names of the fields in its request and its response. */
  fields: string[];
}

export interface Match {
  entry: IndexEntry;
  /** The field that matched, when the route's name and path did not. */
  field?: string;
}

export const hrefOf = ({ slug, id }: Pick<IndexEntry, "slug" | "id">): string => `/docs/api/${slug}#${id}`;

/** Finds the routes that have every word of `query`. Those that match by name, method or path come first. */
export function searchRoutes(index: IndexEntry[], query: string): Match[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const byTitle: Match[] = [];
  const byDetail: Match[] = [];
  for (const entry of index) {
    const title = `${entry.method} /api/v1${entry.path} ${entry.summary} ${entry.resource}`.toLowerCase();
    const detail = `${entry.description} ${entry.fields.join(" ")}`.toLowerCase();
    const missing = words.filter((word) => !title.includes(word));
    if (missing.length === 0) {
      byTitle.push({ entry });
    } else if (missing.every((word) => detail.includes(word))) {
      byDetail.push({ entry, field: entry.fields.find((name) => name.toLowerCase().includes(missing[0]!)) });
    }
  }
  return [...byTitle, ...byDetail];
}
