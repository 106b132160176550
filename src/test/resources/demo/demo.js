const FILES = ["back-link.json", "select.json", "jquery.min.js", "swagger-ui-bundle.js"];
const CODINGS = ["identity", "gzip", "deflate", "br", "zstd"];

const bytes = (count) => `${count.toLocaleString("en")} B`;

function add(parent, tag, className = "", textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

function log(list, line) {
  list.prepend(add(list, "li", "", line));
  list.children[5]?.remove();
}

async function measure(path) {
  const response = await fetch(path, { cache: "no-store" });
  const body = new Uint8Array(await response.arrayBuffer());
  const coding = response.headers.get("content-encoding") ?? "plain";
  return { coding, body, size: Number(response.headers.get("content-length")) };
}

function showRow(card, sample, plain) {
  const intact = sample.body.length === plain.body.length && sample.body.every((byte, at) => byte === plain.body[at]);
  const percent = (100 * sample.size) / plain.size;
  const row = add(card, "div", intact ? "row intact" : "row");
  add(row, "span", "", sample.coding);
  add(row, "div", "bar").style.width = `${percent}%`;
  add(row, "span", "size", `${bytes(sample.size)} · ${percent.toFixed(percent < 100 ? 1 : 0)}%`);
}

function showCard(title, samples) {
  const card = add(document.querySelector("#files"), "article", "card");
  add(card, "h3", "", title);
  samples.forEach((sample) => showRow(card, sample, samples[0]));
}

const events = new EventSource("/events");
events.onmessage = (message) => {
  const { time, coding, plainBytes } = JSON.parse(message.data);
  const totals = plainBytes ? `${bytes(plainBytes)} so far, as ${coding ?? "plain text"}` : "opened";
  log(document.querySelector("#events"), `${time.slice(11, 19)} ${totals}`);
};

events.addEventListener("report", (message) => {
  const { type, body } = JSON.parse(message.data);
  log(document.querySelector("#reports"), `${type}: ${body.effectiveDirective} blocked ${body.blockedURL} ${body.sample ?? ""}`);
});

const violations = {
  script() {
    const injected = document.createElement("div");
    injected.innerHTML = `<a onclick="alert('<b>injected</b>')"></a>`;
    injected.firstChild.click();
  },
  eval() {
    try {
      eval("1 + 1");
    } catch {
      // Blocked, as it should be; the report is on its way.
    }
  },
  image() {
    new Image().src = "https://images.invalid/cat.png";
  },
};
for (const [id, violate] of Object.entries(violations)) {
  document.getElementById(id).onclick = violate;
}

const [page] = performance.getEntriesByType("navigation");
document.querySelector("#page").textContent = `: ${bytes(page.decodedBodySize)}, sent as ${bytes(page.encodedBodySize)}`;

// The browser keeps 3.7.0 as a dictionary, a moment after it has fetched it.
async function measureDelta(coding) {
  await (await fetch(`/releases/${coding}/jquery-3.7.0.js`, { cache: "reload" })).arrayBuffer();
  for (let attempt = 0; attempt < 20; attempt++) {
    await new Promise((resume) => setTimeout(resume, 100));
    const sample = await measure(`/releases/${coding}/jquery-3.7.1.js`);
    if (sample.coding.startsWith("dc")) {
      return [sample];
    }
  }
  return [];
}

for (const file of FILES) {
  const samples = await Promise.all(CODINGS.map((coding) => measure(`/files/${coding}/${file}`)));
  const deltas = file === "jquery.min.js" ? await Promise.all(["br", "zstd"].map(measureDelta)) : [];
  showCard(file, samples.concat(...deltas));
}
document.body.dataset.measured = "true";
