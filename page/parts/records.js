// The rows that show the user what the service holds of them.
import { loaded } from "../on-demand.js";
import { saveFile } from "../ui/save-file.js";
import { Row } from "../ui/row.js";
import { say } from "../words/language.js";

/** @param {Page} page */
export function historyRow(page) {
  const row = new Row("clock", [say("history")], say("historyLead"));
  const show = async () => (await loaded(import("./history.js"))).default(page, row);
  return row.offer("showHistory", () => page.attempt(show));
}

/** @param {Page} page */
export function dataRow(page) {
  async function download() {
    const text = JSON.stringify(await page.client.myData(), null, 2);
    saveFile("my-data.json", "application/json", `${text}\n`);
    page.notify(say("dataSaved"));
  }
  const row = new Row("paper", [say("myData")], say("myDataLead"));
  return row.offer("download", () => page.attempt(download));
}
