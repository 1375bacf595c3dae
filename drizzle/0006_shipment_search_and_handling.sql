CREATE TABLE "shipment_aliases" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"shipment_id" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "shipment_handlings" (
	"shipment_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"until_ms" bigint NOT NULL,
	"note" text,
	"actor_name" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "shipment_entries" ADD COLUMN "history" json;--> statement-breakpoint
ALTER TABLE "shipment_entries" ADD COLUMN "version" smallint DEFAULT 1 NOT NULL;--> statement-breakpoint
ALTER TABLE "shipments" ADD COLUMN "carrier" text;--> statement-breakpoint
ALTER TABLE "shipments" ADD COLUMN "terms" bigint[];--> statement-breakpoint
ALTER TABLE "shipments" ADD COLUMN "search_text" text;--> statement-breakpoint
ALTER TABLE "shipments" ADD COLUMN "handled" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "shipment_aliases" ADD CONSTRAINT "shipment_aliases_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "shipment_handlings" ADD CONSTRAINT "shipment_handlings_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "shipment_aliases_shipment_id_index" ON "shipment_aliases" USING btree ("shipment_id");--> statement-breakpoint
CREATE INDEX "shipment_entries_version_index" ON "shipment_entries" USING btree ("version");--> statement-breakpoint
CREATE INDEX "shipments_carrier_index" ON "shipments" USING btree ("team_id",lower("carrier"),"status","latest_ms") WHERE "shipments"."carrier" is not null;--> statement-breakpoint
CREATE INDEX "shipments_unhandled_index" ON "shipments" USING btree ("team_id","latest_ms","id") WHERE "shipments"."status" = 'exception' and not "shipments"."handled";--> statement-breakpoint
CREATE INDEX "shipments_terms_index" ON "shipments" USING gin ("terms") WHERE "shipments"."terms" is not null;