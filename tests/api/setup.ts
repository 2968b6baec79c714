import { createApp } from "../../api/app.ts";

/** `call(path, init)` asks the app as a client on loopback would, and reads the reply. */
export function apiOf({ engine, settings }, options = {}) {
  const app = createApp({ engine, settings, ...options });
  async function call(path, { token, ...init } = {}) {
    const headers = {
      host: "127.0.0.1:7373",
      ...(token && { authorization: `Bearer ${token}` }),
      ...init.headers,
    };
    const response = await app.request(`http://127.0.0.1:7373${path}`, { ...init, headers });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }
  return { app, call };
}

/** A URL for an operation of the OpenAPI document. Parameters take their values from `values`, by name. */
export function urlFor(path, { parameters = [] }, values) {
  const query = new URLSearchParams();
  let filled = path;
  for (const { name, in: place } of parameters) {
    if (place === "path") filled = filled.replace(`{${name}}`, encodeURIComponent(values[name] ?? 1));
    else if (values[name] !== undefined) query.set(name, values[name]);
  }
  return query.size > 0 ? `${filled}?${query}` : filled;
}
