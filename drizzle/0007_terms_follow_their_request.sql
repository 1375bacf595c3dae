ALTER TABLE "duplicate_terms" DROP CONSTRAINT "duplicate_terms_id_duplicates_id_fk";
--> statement-breakpoint
ALTER TABLE "rejection_terms" DROP CONSTRAINT "rejection_terms_id_rejections_id_fk";
--> statement-breakpoint
ALTER TABLE "duplicate_terms" ADD CONSTRAINT "duplicate_terms_id_duplicates_id_fk" FOREIGN KEY ("id") REFERENCES "duplicates"("id") ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE "rejection_terms" ADD CONSTRAINT "rejection_terms_id_rejections_id_fk" FOREIGN KEY ("id") REFERENCES "rejections"("id") ON DELETE cascade ON UPDATE cascade;