// Types a program into the real VS Code, renames a label with F2, and debugs with F5. `cargo xtask vscode` runs this.

const assert = require("assert");
const { spawn } = require("child_process");
const fs = require("fs");
const { chromium } = require("playwright-core");

const ADDRESS = "127.0.0.1:18474";
const PROGRAM = ["START:\tNOP", "CLR R0", "BR LOOP", "LOOP2:\tINC R0", "LOOP:\tHALT", ".END START"];

/**
 * @param {import("playwright-core").Page} page
 * @returns {Promise<void>}
 */
async function check(page) {
  const saved = async () => {
    await page.keyboard.press("Control+S");
    await page.waitForTimeout(1500);
    return fs.readFileSync("project/a.mac", "utf8").split("\n").map((line) => line.trim()).filter(Boolean);
  };
  await page.locator(".explorer-item", { hasText: "a.mac" }).dblclick({ timeout: 90000 });
  await page.waitForTimeout(5000);
  for (const line of PROGRAM) {
    await page.keyboard.type(line, { delay: 60 });
    // A list of completions would open during this pause, and Enter would accept one.
    await page.waitForTimeout(800);
    await page.keyboard.press("Enter");
  }
  const words = (/** @type {string[]} */ lines) => lines.map((line) => line.replace(/\s+/g, " "));
  assert.deepStrictEqual(words(await saved()), words(PROGRAM));
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("F2");
  await page.locator(".rename-input:focus").waitFor();
  await page.keyboard.type("BEGIN\n", { delay: 60 });
  await page.waitForTimeout(1500);
  assert.strictEqual((await saved()).at(-1), ".END BEGIN");
  await page.keyboard.press("F5");
  await page.locator(".debug-top-stack-frame-line").waitFor();
  await page.screenshot({ path: "screenshot.png" });
}

/** @returns {Promise<void>} */
async function main() {
  const [browserPath, ...serverArguments] = process.argv.slice(2);
  fs.mkdirSync("project", { recursive: true });
  fs.writeFileSync("project/a.mac", "");
  const flags = "--auth none --disable-telemetry --disable-update-check --disable-workspace-trust".split(" ");
  const server = spawn("node", [...serverArguments, "--bind-addr", ADDRESS, ...flags], { stdio: "ignore" });
  const args = ["--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath: browserPath, args });
  try {
    const page = await browser.newPage();
    await page.waitForTimeout(4000);
    await page.goto(`http://${ADDRESS}/?folder=${process.cwd()}/project`);
    await check(page);
    console.log("Typing, F2 and F5 work.");
  } finally {
    await browser.close();
    server.kill();
  }
}

main();
