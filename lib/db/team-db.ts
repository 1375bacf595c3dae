import { and, eq, type SQL } from "drizzle-orm";
import type { PgColumn, PgInsertValue, PgTable, PgUpdateSetSource, SelectedFields } from "drizzle-orm/pg-core";
import type { Executor } from "./client";

type TeamTable = PgTable & { teamId: PgColumn };
type Conditions = (SQL | undefined)[];

/**
 * Database access that is limited to one team. Each method adds the team's condition itself and returns a builder whose
 * `where` has already been called, so that a caller cannot omit or replace that condition.
 */
export class TeamDb {
  constructor(
    /** For statements that these methods cannot build, and for lower layers. The caller must filter by team itself. */
    readonly unscoped: Executor,
    readonly teamId: string,
  ) {}

  #scoped(table: TeamTable, conditions: Conditions): SQL | undefined {
    return and(eq(table.teamId, this.teamId), ...conditions);
  }

  /** The caller can add joins, order, limit and locks. Pass `getTableColumns(table)` as `fields` to get whole rows. */
  select<Fields extends SelectedFields>(fields: Fields, table: TeamTable, ...conditions: Conditions) {
    return this.unscoped
      .select(fields)
      .from(table as PgTable)
      .where(this.#scoped(table, conditions));
  }

  /** Returns the first matching row. With `lock`, the row stays locked until the transaction ends. */
  async find<Table extends TeamTable>(
    table: Table,
    condition: SQL | undefined,
    { lock = false } = {},
  ): Promise<Table["$inferSelect"] | undefined> {
    const query = this.unscoped
      .select()
      .from(table as PgTable)
      .where(this.#scoped(table, [condition]))
      .limit(1);
    const [row] = await (lock ? query.for("no key update") : query);
    return row;
  }

  insert<Table extends TeamTable>(table: Table, values: Omit<Table["$inferInsert"], "teamId">) {
    return this.unscoped.insert(table).values({ ...values, teamId: this.teamId } as PgInsertValue<Table>);
  }

  update<Table extends TeamTable>(table: Table, values: PgUpdateSetSource<Table>, ...conditions: Conditions) {
    return this.unscoped.update(table).set(values).where(this.#scoped(table, conditions));
  }

  delete<Table extends TeamTable>(table: Table, ...conditions: Conditions) {
    return this.unscoped.delete(table).where(this.#scoped(table, conditions));
  }

  transaction<Result>(work: (tx: TeamDb) => Promise<Result>): Promise<Result> {
    return this.unscoped.transaction((tx) => work(new TeamDb(tx, this.teamId)));
  }
}
