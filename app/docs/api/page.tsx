import { Conventions } from "@/components/api/reference";
import { PageHeader } from "@/components/ui/page-header";
import { loadDocument } from "./document";

export const metadata = { title: "API reference" };

export default function ApiReferencePage() {
  const { info, servers } = loadDocument();
  return (
    <>
      <PageHeader title="API reference" description={info.description} />
      <Conventions server={servers[0]!.url} />
    </>
  );
}
