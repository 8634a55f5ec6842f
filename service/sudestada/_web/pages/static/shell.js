// What every page does. Pages can be read without it.

const main = () => document.querySelector("main");

// The clock follows the server's, which may differ from this machine's.
const clock = document.getElementById("clock");
let lead = 0;
const setClock = () => (lead = Date.parse(main().dataset.time) - Date.now());
setClock();
setInterval(() => {
  clock.textContent = `${new Date(Date.now() + lead).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}, 1000);

document.addEventListener("change", ({ target }) => {
  if (target.matches("form.chooser select")) target.form.requestSubmit();
});

// A link that only changes the language, the theme or a table's rows keeps the reader's place.
document.addEventListener("click", ({ target }) => {
  const link = target.closest("a[data-keeps-place]");
  if (!link) return;
  link.hash = location.hash;
  sessionStorage.setItem("scrolled", scrollY);
});
document.addEventListener("submit", ({ target }) => {
  if (target.matches("[data-keeps-place]")) sessionStorage.setItem("scrolled", scrollY);
});
if (sessionStorage.getItem("scrolled")) scrollTo(0, Number(sessionStorage.getItem("scrolled")));
sessionStorage.removeItem("scrolled");

function sayFailed(image) {
  const words = Object.assign(document.createElement("p"), { className: "notice bad" });
  words.textContent = main().dataset.pictureFailed;
  image.closest(".picture")?.replaceWith(words);
}
document.addEventListener("error", ({ target }) => target.matches?.(".picture img") && sayFailed(target), true);

function sortBy(heading) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const body = heading.closest("table").tBodies[0];
  const text = (row) => row.cells[heading.cellIndex].textContent.trim();
  const order = heading.matches(".n") ? (a, b) => a - b : (a, b) => a.localeCompare(b);
  const missingLast = (a, b) => (a === "–") - (b === "–") || sign * order(a, b);
  body.append(...[...body.rows].sort((a, b) => missingLast(text(a), text(b))));
}

function enhance() {
  for (const image of document.querySelectorAll(".picture img")) {
    if (image.complete && image.currentSrc && !image.naturalWidth) sayFailed(image);
  }
  for (const heading of document.querySelectorAll("table[data-sorts] th:not(:has(button))")) {
    const button = Object.assign(document.createElement("button"), { type: "button" });
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(heading));
    heading.append(button);
  }
}
enhance();
document.addEventListener("renewed", () => {
  setClock();
  enhance();
});
