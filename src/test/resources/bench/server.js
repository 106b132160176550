// The benchmark's routes on Express, with the compression middleware at its defaults.
const fs = require("node:fs");
const path = require("node:path");
const app = require("express")();

// The other servers compute no tag either.
app.set("etag", false);
app.use(require("compression")());

let counter = 1_000_000_000;
for (const file of fs.readdirSync(process.argv[2])) {
  const { name, ext } = path.parse(file);
  const bytes = fs.readFileSync(path.join(process.argv[2], file));
  const type = ext === ".json" ? "application/json" : "text/javascript";
  app.get(`/same/${name}`, (request, response) => response.type(type).send(bytes));
  app.get(`/fresh/${name}`, (request, response) => {
    const fresh = Buffer.from(bytes);
    fresh.write(String(++counter), bytes.length >> 1);
    response.type(type).send(fresh);
  });
}

const server = app.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
