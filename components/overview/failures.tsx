import Link from "next/link";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { formatCapped, formatCount, plural } from "@/components/ui/format";
import { classes } from "@/components/ui/styles";
import { Time } from "@/components/ui/time";
import type { FailureGroup, Failures } from "@/lib/services/failures/view";

const isRequests = ({ kind }: FailureGroup) => kind === "rejection" || kind === "junk";

function countInWords(group: FailureGroup): string {
  const [one, many] = isRequests(group) ? ["request", "requests"] : ["delivery", "deliveries"];
  return `${formatCapped(group.total)} ${group.total.count === 1 && !group.total.more ? one : many}`;
}

function stateInWords(group: FailureGroup): string {
  const { failed, total } = group;
  if (isRequests(group)) return "Rejected";
  if (failed === 0) return "Retrying";
  return failed === total.count
    ? "Dead letters"
    : `${plural(failed, "dead letter")}, ${formatCount(total.count - failed)} still retrying`;
}

function Group({ group }: { group: FailureGroup }) {
  const { kind, subjectName, cause, since, lastAt, sample, listPath, fix } = group;
  return (
    <li className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-3">
      <div className="min-w-0 flex-[1_1_22rem] space-y-1 wrap-anywhere">
        <p>
          <span className="font-semibold">
            {subjectName}: <span className={classes(kind !== "junk" && "text-bad")}>{cause}</span>
          </span>
          ,{" "}
          <Link href={listPath} prefetch={false} className="link whitespace-nowrap">
            {countInWords(group)}
          </Link>{" "}
          since <Time value={since} clock />
        </p>
        {sample.detail && <p className="line-clamp-2 font-mono text-xs/5">{sample.detail}</p>}
        <p className="text-[13px]/5 text-muted">
          {stateInWords(group)}. The last failure was <Time value={lastAt} />. {fix.advice}
        </p>
      </div>
      <div className="flex flex-wrap gap-2">
        <LinkButton size="sm" href={sample.path} prefetch={false}>
          See a sample
        </LinkButton>
        <LinkButton size="sm" variant={kind === "junk" ? "secondary" : "primary"} href={fix.path} prefetch={false}>
          {fix.action}
        </LinkButton>
      </div>
    </li>
  );
}

interface Props {
  failures: Failures;
  /** The page that shows more groups than this list does. */
  allHref?: string;
}

export function FailureList({ failures: { data, total }, allHref }: Props) {
  const others = plural(total - data.length, "other cause");
  return (
    <>
      <ul aria-label="Failures by cause" className="divide-y">
        {data.map((group) => (
          <Group key={group.subjectId + group.sample.id} group={group} />
        ))}
      </ul>
      {total > data.length && (
        <p className="border-t px-4 py-2 text-xs text-muted">
          {allHref ? (
            <Link href={allHref} prefetch={false} className="link">
              See {others}
            </Link>
          ) : (
            `And ${others}.`
          )}
        </p>
      )}
    </>
  );
}

export function FailuresCard(props: Props) {
  if (props.failures.total === 0) return null;
  return (
    <Card flush title="Failures by cause">
      <FailureList {...props} />
    </Card>
  );
}
