import { notFound } from "next/navigation";
import { OperationSection } from "@/components/api/operation";
import { RouteList } from "@/components/api/reference";
import { resourcesOf } from "@/components/api/resources";
import { PageHeader } from "@/components/ui/page-header";
import { loadDocument } from "../document";

interface Props {
  params: Promise<{ resource: string }>;
}

async function loadResource({ params }: Props) {
  const { resource } = await params;
  return resourcesOf(loadDocument()).find(({ slug }) => slug === resource) ?? notFound();
}

export async function generateMetadata(props: Props) {
  return { title: `${(await loadResource(props)).name} API` };
}

export default async function ResourcePage(props: Props) {
  const { name, routes } = await loadResource(props);
  return (
    <>
      <PageHeader title={name} breadcrumbs={[{ label: "API reference", href: "/docs/api" }]} />
      {routes.length > 1 && <RouteList routes={routes} />}
      {routes.map((route) => (
        <OperationSection key={route.operationId} route={route} document={loadDocument()} />
      ))}
    </>
  );
}
