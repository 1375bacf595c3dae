CREATE TABLE "batches" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"item_count" integer NOT NULL,
	"size" integer NOT NULL,
	"body" "bytea" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "duplicates" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"event_id" text COLLATE "C" NOT NULL,
	"digest" uuid NOT NULL,
	"type" text NOT NULL,
	"received_at" timestamp (3) with time zone NOT NULL,
	"method" text NOT NULL,
	"path" text NOT NULL,
	"headers" json NOT NULL,
	"hidden_headers" json NOT NULL,
	"caller_address" text,
	"verification" text,
	"secret_id" text COLLATE "C",
	"size" integer NOT NULL,
	"stored_bytes" integer NOT NULL,
	"body" "bytea" NOT NULL
);
--> statement-breakpoint
ALTER TABLE "connections" ADD COLUMN "deduplicate" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "connections" ADD COLUMN "split_batches" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "method" text DEFAULT 'POST' NOT NULL;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "batch_id" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "rejections" ADD COLUMN "has_signature" boolean;--> statement-breakpoint
ALTER TABLE "batches" ADD CONSTRAINT "batches_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "duplicates" ADD CONSTRAINT "duplicates_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "batches_team_id_index" ON "batches" USING btree ("team_id");--> statement-breakpoint
CREATE INDEX "duplicates_team_id_index" ON "duplicates" USING btree ("team_id");--> statement-breakpoint
CREATE INDEX "duplicates_event_id_id_index" ON "duplicates" USING btree ("event_id","id");--> statement-breakpoint
CREATE UNIQUE INDEX "duplicates_event_id_digest_index" ON "duplicates" USING btree ("event_id","digest");