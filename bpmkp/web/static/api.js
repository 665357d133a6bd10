// Requests to the server, each with the token from the page's address.

const UNREACHABLE =
  "The server does not answer. Start “bpmkp serve” again and open the address that it prints; your jobs are listed there.";

/**
 * This tab's name, by which the server knows who has a job open. It is in the session's storage
 * only during a reload, so that a duplicated tab gets a name of its own.
 */
export const tab = sessionStorage.getItem("tab") ?? randomName();
sessionStorage.removeItem("tab");
addEventListener("pageshow", () => sessionStorage.removeItem("tab"));
addEventListener("pagehide", () => {
  sessionStorage.setItem("tab", tab);
  send("leave", {}, { keepalive: true }).catch(() => {});
});

function randomName() {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

/** The token and the key of the open job, which follow the "#" of the address. */
export function address() {
  return new URLSearchParams(location.hash.slice(1));
}

/**
 * @param {string} route
 * @param {object} body
 * @param {RequestInit} [settings]
 */
export async function send(route, body, settings = {}) {
  const response = await fetch(`api/${route}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Token": address().get("token") ?? "" },
    body: JSON.stringify({ tab, ...body }),
    ...settings,
  }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Error(answer.error ?? `The server failed with status ${response.status}. Try again.`);
}

/**
 * @param {string} route
 * @param {object} [body]
 */
export async function ask(route, body = {}) {
  return (await send(route, body)).json();
}

/**
 * The answers that come one to a line, for as long as a solve runs.
 * @param {string} route
 * @param {object} body
 */
export async function* follow(route, body) {
  const stream = /** @type {ReadableStream} */ ((await send(route, body)).body);
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { value, done } = await reader.read().catch(() => ({ value: "", done: true }));
    if (done) throw new Error(UNREACHABLE);
    const lines = (rest + value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) yield JSON.parse(line);
  }
}
