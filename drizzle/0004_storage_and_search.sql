CREATE TABLE "payload_queue" (
	"team_id" text COLLATE "C" NOT NULL,
	"id" text COLLATE "C" NOT NULL,
	"size" integer NOT NULL,
	CONSTRAINT "payload_queue_team_id_id_pk" PRIMARY KEY("team_id","id")
);
--> statement-breakpoint
CREATE TABLE "backfills" (
	"name" text PRIMARY KEY NOT NULL,
	"cursor" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "duplicate_terms" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"terms" bigint[] NOT NULL,
	"phrases" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "rejection_terms" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"terms" bigint[] NOT NULL,
	"phrases" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "storage_changes" (
	"team_id" text COLLATE "C" NOT NULL,
	"backend" integer NOT NULL,
	"stored_bytes" bigint NOT NULL,
	"rejected_bytes" bigint NOT NULL,
	CONSTRAINT "storage_changes_team_id_backend_pk" PRIMARY KEY("team_id","backend")
);
--> statement-breakpoint
DROP INDEX "deliveries_team_id_event_id_index";--> statement-breakpoint
DROP INDEX "deliveries_destination_id_event_id_index";--> statement-breakpoint
DROP INDEX "deliveries_unsucceeded_index";--> statement-breakpoint
ALTER TABLE "connection_activity" ADD COLUMN "last_refused_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "connection_activity" ADD COLUMN "last_refusal" text;--> statement-breakpoint
ALTER TABLE "attempts" ADD COLUMN "counted" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "attempts" ALTER COLUMN "counted" SET DEFAULT true;--> statement-breakpoint
ALTER TABLE "deliveries" ADD COLUMN "counted" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "deliveries" ALTER COLUMN "counted" SET DEFAULT true;--> statement-breakpoint
ALTER TABLE "rollups" ADD COLUMN "refused" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "event_terms" ADD COLUMN "phrases" text;--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "rejected_bytes" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
-- Existing teams keep refusing, and new ones prune.
ALTER TABLE "teams" ADD COLUMN "when_full" text DEFAULT 'refuse' NOT NULL;--> statement-breakpoint
ALTER TABLE "teams" ALTER COLUMN "when_full" SET DEFAULT 'prune';--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "nothing_to_prune" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "pruned_finished" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "pruned_failed" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "pruned_waiting" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "undelivered_pruned_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "duplicate_terms" ADD CONSTRAINT "duplicate_terms_id_duplicates_id_fk" FOREIGN KEY ("id") REFERENCES "duplicates"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "rejection_terms" ADD CONSTRAINT "rejection_terms_id_rejections_id_fk" FOREIGN KEY ("id") REFERENCES "rejections"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "duplicate_terms_terms_index" ON "duplicate_terms" USING gin ("terms");--> statement-breakpoint
CREATE INDEX "rejection_terms_terms_index" ON "rejection_terms" USING gin ("terms");--> statement-breakpoint
CREATE INDEX "attempts_response_index" ON "attempts" USING btree ("team_id","status_code","delivery_id") WHERE "attempts"."status_code" is distinct from 200;--> statement-breakpoint
CREATE INDEX "deliveries_team_id_status_event_id_index" ON "deliveries" USING btree ("team_id","status","event_id");--> statement-breakpoint
CREATE INDEX "deliveries_destination_id_status_event_id_index" ON "deliveries" USING btree ("destination_id","status","event_id");--> statement-breakpoint
-- These triggers count what each team stores, once for each statement. A fixed number of bytes stands for a row's
-- small columns and its index entries.
CREATE FUNCTION count_stored_bytes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO storage_changes AS c (team_id, backend, stored_bytes, rejected_bytes)
  SELECT team_id, pg_backend_pid(), CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END * sum(stored_bytes), 0
  FROM changed GROUP BY team_id
  ON CONFLICT (team_id, backend) DO UPDATE SET stored_bytes = c.stored_bytes + excluded.stored_bytes;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER count_insert AFTER INSERT ON "events" REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_stored_bytes();--> statement-breakpoint
CREATE TRIGGER count_delete AFTER DELETE ON "events" REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_stored_bytes();--> statement-breakpoint
CREATE TRIGGER count_insert AFTER INSERT ON "duplicates" REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_stored_bytes();--> statement-breakpoint
CREATE TRIGGER count_delete AFTER DELETE ON "duplicates" REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_stored_bytes();--> statement-breakpoint
-- The whole request of a batch that was split.
CREATE FUNCTION count_batches() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO storage_changes AS c (team_id, backend, stored_bytes, rejected_bytes)
  SELECT team_id, pg_backend_pid(), CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END * sum(size + 200), 0
  FROM changed GROUP BY team_id
  ON CONFLICT (team_id, backend) DO UPDATE SET stored_bytes = c.stored_bytes + excluded.stored_bytes;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER count_insert AFTER INSERT ON "batches" REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_batches();--> statement-breakpoint
CREATE TRIGGER count_delete AFTER DELETE ON "batches" REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_batches();--> statement-breakpoint
-- A delivery has a fixed size.
CREATE FUNCTION count_deliveries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO storage_changes AS c (team_id, backend, stored_bytes, rejected_bytes)
  SELECT team_id, pg_backend_pid(), CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END * sum(500), 0
  FROM changed WHERE counted GROUP BY team_id
  ON CONFLICT (team_id, backend) DO UPDATE SET stored_bytes = c.stored_bytes + excluded.stored_bytes;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER count_insert AFTER INSERT ON "deliveries" REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_deliveries();--> statement-breakpoint
CREATE TRIGGER count_delete AFTER DELETE ON "deliveries" REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_deliveries();--> statement-breakpoint
-- An attempt counts with the headers and bodies that it keeps.
CREATE FUNCTION count_attempts() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO storage_changes AS c (team_id, backend, stored_bytes, rejected_bytes)
  SELECT team_id, pg_backend_pid(), CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END * sum(250 + coalesce(octet_length(error), 0)
    + coalesce(octet_length(request_headers::text), 0) + coalesce(octet_length(request_body), 0)
    + coalesce(octet_length(response_headers::text), 0) + coalesce(octet_length(response_body), 0)), 0
  FROM changed WHERE counted GROUP BY team_id
  ON CONFLICT (team_id, backend) DO UPDATE SET stored_bytes = c.stored_bytes + excluded.stored_bytes;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER count_insert AFTER INSERT ON "attempts" REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_attempts();--> statement-breakpoint
CREATE TRIGGER count_delete AFTER DELETE ON "attempts" REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION count_attempts();--> statement-breakpoint
CREATE FUNCTION rejection_bytes(size integer, headers json, sealed_original text) RETURNS bigint LANGUAGE sql IMMUTABLE
RETURN 800::bigint + size + octet_length(headers::text) + octet_length(sealed_original);--> statement-breakpoint
-- A rejection that got 401 is counted apart. A row can change its state, so this trigger runs for each row.
CREATE FUNCTION count_rejection() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO storage_changes AS c (team_id, backend, stored_bytes, rejected_bytes)
  SELECT team_id, pg_backend_pid(),
    coalesce(sum(bytes) FILTER (WHERE state <> 'refused'), 0), coalesce(sum(bytes) FILTER (WHERE state = 'refused'), 0)
  FROM (VALUES
    (NEW.team_id, NEW.state, rejection_bytes(NEW.size, NEW.headers, NEW.sealed_original)),
    (OLD.team_id, OLD.state, -rejection_bytes(OLD.size, OLD.headers, OLD.sealed_original))
  ) AS changed (team_id, state, bytes)
  WHERE team_id IS NOT NULL GROUP BY team_id
  ON CONFLICT (team_id, backend) DO UPDATE SET stored_bytes = c.stored_bytes + excluded.stored_bytes,
    rejected_bytes = c.rejected_bytes + excluded.rejected_bytes;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER count_change AFTER INSERT OR UPDATE OR DELETE ON "rejections" FOR EACH ROW EXECUTE FUNCTION count_rejection();--> statement-breakpoint
-- Rejections and kept duplicates are queued for the search index.
CREATE FUNCTION queue_payload() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO payload_queue (team_id, id, size) VALUES (NEW.team_id, NEW.id, NEW.size) ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER queue_payload AFTER INSERT ON "rejections" FOR EACH ROW EXECUTE FUNCTION queue_payload();--> statement-breakpoint
CREATE TRIGGER queue_payload AFTER INSERT ON "duplicates" FOR EACH ROW EXECUTE FUNCTION queue_payload();--> statement-breakpoint
INSERT INTO "payload_queue" SELECT team_id, id, size FROM "rejections" UNION ALL SELECT team_id, id, size FROM "duplicates";--> statement-breakpoint
-- The totals did not include these rows, nor the events that were waiting to be derived.
UPDATE "teams" SET stored_bytes = stored_bytes + sums.stored, rejected_bytes = sums.rejected
FROM (
  SELECT team_id, coalesce(sum(bytes) FILTER (WHERE NOT refused), 0) AS stored, coalesce(sum(bytes) FILTER (WHERE refused), 0) AS rejected
  FROM (
    SELECT team_id, rejection_bytes(size, headers, sealed_original) AS bytes, state = 'refused' AS refused FROM "rejections"
    UNION ALL SELECT team_id, stored_bytes, false FROM "duplicates"
    UNION ALL SELECT team_id, size + 200, false FROM "batches"
    UNION ALL SELECT team_id, stored_bytes, false FROM "events" WHERE id IN (SELECT unnest(event_ids) FROM "derive_queue")
  ) uncounted GROUP BY team_id
) sums WHERE id = sums.team_id;--> statement-breakpoint
-- A background job gives the existing events their entries for `search`, newest first.
INSERT INTO "backfills" (name, cursor) SELECT 'search', 'evt_~' WHERE EXISTS (SELECT FROM "event_terms");--> statement-breakpoint
ALTER TABLE "payload_queue" SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000, vacuum_truncate = false);--> statement-breakpoint
ALTER TABLE "storage_changes" SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 200, vacuum_truncate = false, fillfactor = 20);
