// Writes pages with the real `cham`, and opens them as files in headless Chromium.

const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const root = path.join(__dirname, "..", "..");
const command = process.env.CHAM ?? path.join(root, "build", "cham");

function findChromium() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  return process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file)) ?? assert.fail("no chromium on PATH");
}

class Harness {
  async start() {
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), "cham-pages-"));
    // Playwright's own flags turn off the browser's background networking, updates and sync.
    this.browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-quic", "--disable-gpu"] });
    const context = await this.browser.newContext({ offline: true, viewport: { width: 1280, height: 800 } });
    this.page = await context.newPage();
    this.page.setDefaultTimeout(20_000);
    this.faults = [];
    this.pages = 0;
    this.page.on("pageerror", (error) => this.faults.push(error.message));
    this.page.on("console", (message) => this.faults.push(message.text()));
    this.page.on("request", (request) => request.isNavigationRequest() || this.faults.push(request.url()));
  }

  async stop() {
    await this.browser?.close();
    fs.rmSync(this.folder, { recursive: true });
  }

  // No script has failed or logged, and no page has asked for anything.
  checkQuiet() {
    assert.deepEqual(this.faults.splice(0), []);
  }

  write(name, text) {
    const file = path.join(this.folder, name);
    fs.writeFileSync(file, text);
    return file;
  }

  // Gives what the command printed.
  async open(...args) {
    const file = path.join(this.folder, `${this.pages++}.html`);
    const reply = spawnSync(command, [...args, "--html", file], { cwd: root, encoding: "utf8", maxBuffer: 1 << 28 });
    assert.ok([0, 1, 3].includes(reply.status), reply.error?.message ?? reply.stderr);
    await this.page.goto(pathToFileURL(file).href);
    return reply.stdout;
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  text(selector) {
    return this.page.locator(selector).textContent();
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }
}

module.exports = { Harness };
