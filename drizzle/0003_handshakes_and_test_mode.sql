CREATE TABLE "handshakes" (
	"connection_id" text COLLATE "C" NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"accepted" boolean NOT NULL,
	"count" integer NOT NULL,
	"received_at" timestamp (3) with time zone NOT NULL,
	"method" text NOT NULL,
	"status" integer NOT NULL,
	"detail" text NOT NULL,
	"sealed_secret" text,
	CONSTRAINT "handshakes_connection_id_accepted_pk" PRIMARY KEY("connection_id","accepted")
);
--> statement-breakpoint
CREATE TABLE "used_proofs" (
	"proof_hash" uuid PRIMARY KEY NOT NULL,
	"team_id" text COLLATE "C" NOT NULL,
	"body_hash" uuid NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
ALTER TABLE "connections" ADD COLUMN "expects_secret_until" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "test_mode" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "handshakes" ADD CONSTRAINT "handshakes_connection_id_connections_id_fk" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "handshakes" ADD CONSTRAINT "handshakes_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "used_proofs" ADD CONSTRAINT "used_proofs_team_id_teams_id_fk" FOREIGN KEY ("team_id") REFERENCES "teams"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "used_proofs_expires_at_index" ON "used_proofs" USING btree ("expires_at");