/** Sets an entry as the map's newest, and drops the oldest if the map then has more than `maxEntries`. */
export function remember<Value>(map: Map<string, Value>, key: string, value: Value, maxEntries: number): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > maxEntries) map.delete(map.keys().next().value!);
}
