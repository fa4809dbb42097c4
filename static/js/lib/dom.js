// Finding and making elements, and acting on their events. Text always goes in as text.

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, within = document) {
  const found = within.querySelector(selector);
  if (!found) throw new Error(`The page has no ${selector}`);
  return /** @type {T} */ (found);
}

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {T[]}
 */
export const findAll = (selector, within = document) => /** @type {T[]} */ ([...within.querySelectorAll(selector)]);

/** @type {(name: string, within?: ParentNode) => HTMLInputElement} An input or a select, by its name. */
export const field = (name, within) => find(`[name="${name}"]`, within);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/** @type {(id: string) => any} Data that the server put in the page. */
export const pageData = (id) => JSON.parse(find(`#${id}`).textContent ?? "null");

/** @type {(element: Element, text: string) => void} Leaves unchanged text alone, or screen readers would repeat it. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @type {WeakMap<Element, string>} */
const listed = new WeakMap();

/**
 * Leaves an unchanged list alone, or a button would vanish under the pointer and screen readers would repeat it.
 * @template Item
 * @param {Element} list
 * @param {Item[]} items All that the rows depend on.
 * @param {(item: Item) => Node} row
 */
export function showList(list, items, row) {
  const key = JSON.stringify(items);
  if (listed.get(list) !== key) list.replaceChildren(...items.map(row));
  listed.set(list, key);
}

/** @type {(message: string, selector?: string) => void} Shows a message, or hides its place if it is empty. */
export function showProblem(message, selector = "#problem") {
  const place = find(selector);
  setText(place, message);
  place.hidden = !message;
}

/**
 * Runs what the user asked for, and shows why if it fails.
 * @param {() => Promise<unknown>} action
 * @param {HTMLButtonElement} [button] Disabled meanwhile, so that a double click acts once.
 * @param {string} [place] Where the failure shows, if not in the page's own place.
 */
export async function attempt(action, button, place) {
  showProblem("", place);
  if (button) button.disabled = true;
  try {
    await action();
  } catch (error) {
    showProblem(error instanceof Error ? error.message : String(error), place);
  } finally {
    if (button) button.disabled = false;
  }
}

/** @type {(button: HTMLButtonElement | string, action: () => Promise<unknown>) => void} */
export function onClick(button, action) {
  /** @type {HTMLButtonElement} */
  const element = typeof button === "string" ? find(button) : button;
  element.addEventListener("click", () => attempt(action, element));
}

/** @type {(form: string, action: () => Promise<unknown>, button?: string, place?: string) => void} */
export function onSubmit(form, action, button, place) {
  find(form).addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(action, button ? /** @type {HTMLButtonElement} */ (find(button)) : undefined, place);
  });
}

/** @type {(input: HTMLInputElement, action: (files: File[]) => Promise<unknown>) => void} */
export function onFiles(input, action) {
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // The same file can then be chosen again, once it has been mended.
    input.value = "";
    if (files.length > 0) attempt(() => action(files));
  });
}

/** @type {(keys: Record<string, () => void>) => void} Shortcuts, which keep out of the way of typing and dialogs. */
export function onKeys(keys) {
  document.addEventListener("keydown", (event) => {
    const action = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const target = /** @type {Element} */ (event.target);
    const busy = target.closest("input:not([type=radio], [type=checkbox]), textarea, dialog");
    const steering = event.key.startsWith("Arrow") && target.closest("select, input");
    if (!action || busy || steering || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat || event.key.startsWith("Arrow")) action();
  });
}

/** @type {(texts: string[]) => void} Fills the page's #warnings, which shows only while there are any. */
export function showWarnings(texts) {
  const place = find("#warnings");
  place.hidden = texts.length === 0;
  place.replaceChildren(...texts.map((text) => make("p", { className: "notice" }, text)));
}
