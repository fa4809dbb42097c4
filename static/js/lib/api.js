// Talking to the server.

const ROOT = "/api/v1";

export class ApiError extends Error {
  /** @type {{line: number, message: string}[]} The mistakes in a protocol, if that is what was refused. */
  problems = [];
}

/**
 * Sends text, files and forms as they are, and anything else as JSON.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @param {AbortSignal} [signal] Cancels the request.
 * @returns {Promise<any>} Parsed JSON, or an ArrayBuffer.
 */
export async function request(method, path, body, signal) {
  const raw = typeof body === "string" || body instanceof Blob || body instanceof FormData;
  const response = await fetch(ROOT + path, { method, body: raw ? body : JSON.stringify(body), signal }).catch(() => {
    signal?.throwIfAborted();
    throw new ApiError("Sinew is not answering. Check that it is still running, and try again.");
  });
  const isJSON = response.headers.get("Content-Type") === "application/json";
  const answer = await (isJSON ? response.json() : response.arrayBuffer());
  if (response.ok) return answer;
  throw Object.assign(new ApiError(answer.error ?? response.statusText), { problems: answer.problems ?? [] });
}

/**
 * Opens a WebSocket that comes back by itself. Each message goes to the handler named by its type;
 * the handlers `open`, `close` and `binary` get what is not a JSON message.
 * @param {string} path
 * @param {Record<string, (data: any) => void>} handlers
 * @returns {(message: unknown) => void} Sends a message, if the socket is open.
 */
export function connect(path, handlers) {
  /** @type {WebSocket} */
  let socket;
  const open = () => {
    socket = new WebSocket(location.origin.replace("http", "ws") + ROOT + path);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => handlers.open?.(null);
    socket.onmessage = ({ data }) => {
      const message = typeof data === "string" ? JSON.parse(data) : { type: "binary", data };
      handlers[message.type]?.(message.data);
    };
    socket.onclose = () => {
      handlers.close?.(null);
      setTimeout(open, 400);
    };
  };
  open();
  return (message) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
  };
}
