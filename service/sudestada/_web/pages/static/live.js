// Renews the page's content, and says loudly when it cannot.

const EVERY_MS = 10_000;
const PATIENCE_MS = 15_000;
const lost = document.getElementById("lost");
let title = document.title;
let asking = false;

async function fresh() {
  const answer = await fetch(location.href, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) });
  lost.querySelector("a").hidden = answer.status !== 401;
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  if (!answer.ok || !page.getElementById("lost")) throw new Error(`status ${answer.status}`);
  return page;
}

// Only what differs is touched, so that focus, selected text, scrolling and open sections stay as they are.
function patch(old, next) {
  if (old.isEqualNode(next)) return;
  if (old.nodeName !== next.nodeName || !old.attributes) return old.replaceWith(next);
  for (const { name } of [...old.attributes, ...next.attributes]) {
    if (name === "open") continue;
    if (next.hasAttribute(name)) old.setAttribute(name, next.getAttribute(name));
    else old.removeAttribute(name);
  }
  const [was, now] = [[...old.childNodes], [...next.childNodes]];
  now.forEach((child, at) => (was[at] ? patch(was[at], child) : old.append(child)));
  for (const child of was.slice(now.length)) child.remove();
}

async function renew() {
  if (asking) return;
  asking = true;
  const main = document.querySelector("main");
  try {
    const page = await fresh();
    patch(main, page.querySelector("main"));
    document.title = title = page.title;
    lost.hidden = true;
    document.dispatchEvent(new Event("renewed"));
  } catch {
    lost.querySelector("time").textContent = main.dataset.time.replace("T", " ").replace("Z", " UTC");
    document.title = `⚠ ${lost.dataset.title} · ${title}`;
    lost.hidden = false;
  } finally {
    asking = false;
  }
}

setInterval(renew, EVERY_MS);
document.addEventListener("visibilitychange", () => document.hidden || renew());
addEventListener("online", renew);
addEventListener("pageshow", ({ persisted }) => persisted && renew());
