import assert from "node:assert/strict";
import { orderOf } from "./events";
import { percentile } from "./report";
import type { Bench } from "./setup";

const SAMPLES = 40;

/** The p95 of each kind of question, in ms. `numbers` are those of the events that are stored. */
export async function measureQueries(bench: Bench, connectionId: string, numbers: { first: number; count: number }) {
  const someOrder = (sample: number) =>
    orderOf(numbers.first + Math.floor(((sample + 0.5) * numbers.count) / (SAMPLES + 3)));
  const [{ id: middle, at }] =
    await bench.sql`select id, received_at as at from events order by id offset ${numbers.count >> 1} limit 1`;
  const questions: Record<string, [(sample: number) => string, finds: boolean]> = {
    History: [() => "/events", true],
    "History, half way down": [() => `/events?cursor=${middle}`, true],
    "Filter by connection and time": [() => `/events?connectionId=${connectionId}&to=${at.toISOString()}`, true],
    "Filter by a rare type": [() => "/events?type=order.cod_paid", true],
    "Filter by destination and status": [() => `/events?destinationId=${bench.destination.id}&status=succeeded`, true],
    "Dead letters, of which there are none": [() => "/events?status=failed", false],
    "Search for one order": [(sample) => `/events?q=${someOrder(sample).toLowerCase()}`, true],
    "Search for a value in 1 of 500": [(sample) => `/events?q=sku-${100 + sample}`, true],
    "Search for a value in every event": [() => "/events?q=shop.example.com", true],
    "Search for a value in none": [(sample) => `/events?q=nothing-${sample}`, false],
    "Search for part of one order": [(sample) => `/events?search=${someOrder(sample).slice(4)}`, true],
    "Search for words in every event": [() => "/events?search=example+post", true],
    "Filter by the start of a type": [() => "/events?type=order*", true],
    "Not routed, of which there are none": [() => "/events?routed=false", false],
    "Filter by a response that none had": [() => "/events?responseStatus=503", false],
    "Succeeded deliveries": [() => "/deliveries?status=succeeded", true],
    "Search of rejections": [() => "/rejections?search=nothing", false],
    "Shipments by status": [() => "/shipments?status=delivered", true],
    "One shipment": [(sample) => `/shipments?reference=${someOrder(sample)}`, true],
    Overview: [() => "/overview", true],
  };
  const p95: Record<string, number> = {};
  for (const [name, [route, finds]] of Object.entries(questions)) {
    const times: number[] = [];
    for (let sample = 0; sample < SAMPLES + 3; sample++) {
      const startedAt = performance.now();
      const response = await bench.team.api("GET", route(sample));
      times.push(performance.now() - startedAt);
      if (response.data) assert.equal(response.data.length > 0, finds, name);
    }
    p95[name] = percentile(times.slice(3), 0.95);
  }
  return p95;
}
