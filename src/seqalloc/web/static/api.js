// Requests to the server. A refusal is thrown with its message and its `status`.

import { $ } from "./dom.js";

async function request(path, options) {
  let response;
  try {
    response = await fetch(`api/${path}`, options);
  } catch {
    $("#offline").hidden = false;
    throw new Error("The server did not answer.");
  }
  $("#offline").hidden = true;
  if (response.ok) return response.status === 204 ? null : response.json();
  const { error } = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(error), { status: response.status });
}

export const get = (path, query) => request(`${path}?${new URLSearchParams(query)}`);

export const post = (path, body) =>
  request(path, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });

/** Ask until the answer is ready or unwanted, and tell `onStatus` of each reply. */
export async function follow(path, revision, isWanted, onStatus) {
  for (let isDone = false; !isDone && isWanted();) {
    const reply = await get(path, { revision }).catch(() => null);
    if (reply && isWanted()) onStatus(reply);
    isDone = reply?.status === "ready" || reply?.status === "failed";
    if (!reply) await new Promise((resolve) => setTimeout(resolve, 500));
  }
}
