CREATE TABLE "retry_requests" (
	"destination_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"requested_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"cursor" bigint DEFAULT 0 NOT NULL
);
--> statement-breakpoint
CREATE TABLE "transform_failures" (
	"route_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"destination_id" text COLLATE "C" NOT NULL,
	"recent_attempts" text NOT NULL,
	"last_failure_at" timestamp (3) with time zone NOT NULL,
	"last_delivery_id" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
ALTER TABLE "delivery_queue" ADD COLUMN "expired_leases" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "delivery_queue" ADD COLUMN "order_key" uuid;--> statement-breakpoint
ALTER TABLE "delivery_queue" ADD COLUMN "blocked_due_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "replays" ADD COLUMN "only_routed" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "replays" ADD COLUMN "only_missed" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "replays" ADD COLUMN "count_cursor" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "destinations" ADD COLUMN "retry_after_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "destinations" ADD COLUMN "recent_attempts" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "destinations" ADD COLUMN "last_failure_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "routes" ADD COLUMN "order_key" text;--> statement-breakpoint
ALTER TABLE "routes" ADD COLUMN "delay_seconds" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "retry_requests" ADD CONSTRAINT "retry_requests_destination_id_destinations_id_fk" FOREIGN KEY ("destination_id") REFERENCES "destinations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "retry_requests" ADD CONSTRAINT "retry_requests_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "transform_failures" ADD CONSTRAINT "transform_failures_route_id_routes_id_fk" FOREIGN KEY ("route_id") REFERENCES "routes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "transform_failures_destination_id_index" ON "transform_failures" USING btree ("destination_id");--> statement-breakpoint
CREATE INDEX "delivery_queue_unblocked_index" ON "delivery_queue" USING btree ("order_key","position") WHERE "delivery_queue"."order_key" is not null and "delivery_queue"."blocked_due_at" is null;--> statement-breakpoint
CREATE INDEX "delivery_queue_blocked_index" ON "delivery_queue" USING btree ("order_key","position") WHERE "delivery_queue"."blocked_due_at" is not null;--> statement-breakpoint
-- Blocks a new queue row behind an earlier one with the same order key. The lock on the earlier row keeps it from being
-- deleted until the new row is committed, so the deletion always sees the row that it must unblock. An insert never
-- waits for that lock: without it the row stays unblocked, and the claim that comes to it blocks it.
CREATE FUNCTION block_queue_row() RETURNS trigger LANGUAGE plpgsql SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
	PERFORM FROM delivery_queue
	WHERE order_key = NEW.order_key AND blocked_due_at IS NULL AND position < NEW.position
	ORDER BY position LIMIT 1 FOR KEY SHARE SKIP LOCKED;
	IF FOUND THEN
		NEW.blocked_due_at := NEW.due_at;
		NEW.due_at := 'infinity';
	END IF;
	RETURN NEW;
END $$;--> statement-breakpoint
CREATE TRIGGER block_queue_row BEFORE INSERT ON delivery_queue FOR EACH ROW
WHEN (NEW.order_key IS NOT NULL AND NEW.blocked_due_at IS NULL AND NEW.lease IS NULL)
EXECUTE FUNCTION block_queue_row();--> statement-breakpoint
-- Unblocks the oldest row that waited for the deleted one. It is a trigger because it needs a snapshot that is taken
-- after the deletion has got its lock, and because every way to delete a queue row must do it.
CREATE FUNCTION unblock_next_queue_row() RETURNS trigger LANGUAGE plpgsql SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
	UPDATE delivery_queue
	SET due_at = CASE WHEN due_at = 'infinity' THEN blocked_due_at ELSE due_at END, blocked_due_at = NULL
	WHERE delivery_id = (
		SELECT delivery_id FROM delivery_queue WHERE order_key = OLD.order_key AND blocked_due_at IS NOT NULL
		ORDER BY position LIMIT 1 FOR NO KEY UPDATE);
	RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER unblock_next_queue_row AFTER DELETE ON delivery_queue FOR EACH ROW
WHEN (OLD.order_key IS NOT NULL AND OLD.blocked_due_at IS NULL)
EXECUTE FUNCTION unblock_next_queue_row();
