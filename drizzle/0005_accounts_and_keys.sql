CREATE TABLE "departures" (
	"team_id" text COLLATE "C" NOT NULL,
	"user_id" text COLLATE "C" NOT NULL,
	"email" text NOT NULL,
	"reason" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "departures_team_id_user_id_pk" PRIMARY KEY("team_id","user_id")
);
--> statement-breakpoint
CREATE TABLE "second_factors" (
	"user_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"sealed_secret" text NOT NULL,
	"enabled_at" timestamp (3) with time zone,
	"last_step" integer DEFAULT 0 NOT NULL,
	"recovery_hashes" text[] DEFAULT '{}' NOT NULL
);
--> statement-breakpoint
ALTER TABLE "api_keys" ADD COLUMN "expires_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "api_keys" ADD COLUMN "connection_ids" text[];--> statement-breakpoint
ALTER TABLE "api_keys" ADD COLUMN "masks_urls" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "teams" ADD COLUMN "requires_second_factor" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "sessions" ADD COLUMN "awaits_second_factor" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "sessions" ADD COLUMN "single_sign_on" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "sessions" ADD COLUMN "user_agent" text;--> statement-breakpoint
ALTER TABLE "sessions" ADD COLUMN "last_used_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "departures" ADD CONSTRAINT "departures_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "second_factors" ADD CONSTRAINT "second_factors_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "audit_entries_team_id_actor_id_index" ON "audit_entries" USING btree ("team_id","actor_id");--> statement-breakpoint
-- Members who went before this table existed may have left keys and destinations behind too.
INSERT INTO "departures" ("team_id", "user_id", "email", "reason", "created_at")
SELECT DISTINCT ON ("team_id", "subject_id") "team_id", "subject_id", "detail"->>'email', substr("action", 8), "created_at"
FROM "audit_entries" AS "gone"
WHERE "action" IN ('member.left', 'member.removed') AND "subject_id" IS NOT NULL AND "detail"->>'email' IS NOT NULL
	AND NOT EXISTS (SELECT FROM "members" WHERE "team_id" = "gone"."team_id" AND "user_id" = "gone"."subject_id")
ORDER BY "team_id", "subject_id", "id" DESC;
