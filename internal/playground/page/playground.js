// The page: it makes the parts, and connects them.

import { currentAddress, onAddress } from "../../viewer/page/address.js";
import { byId, embedded, say } from "../../viewer/page/dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { attachFiles } from "./files.js";
import { SettingsForm } from "./form.js";
import { attachJobs } from "./jobs.js";
import { Notes } from "./notes.js";
import { Screens } from "./screens.js";
import { Workspace } from "./workspace.js";

const groups = embedded("examples");
const workspace = new Workspace(groups.flatMap(({ entries }) => entries));
const engine = new Engine();

const editor = new Editor(byId("editor"), { onEdit: (text) => workspace.edit({ text }), onSubmit: () => byId("check").click() });
workspace.onOpen(({ text }) => editor.open(text, !workspace.editable));
workspace.onChange(({ text }) => editor.update(text));

const screens = new Screens(workspace, engine);
const notes = new Notes(workspace, engine, editor, new SettingsForm(workspace));
attachFiles(workspace, engine, groups);
attachJobs(workspace, engine, notes, (scenario) => screens.openRun(scenario));

byId("share").onclick = async ({ target }) => {
  await workspace.updateAddress();
  try {
    await navigator.clipboard.writeText(currentAddress());
    target.textContent = "Copied";
    setTimeout(() => (target.textContent = "Copy link"), 2000);
  } catch {
    prompt("Copy this link:", currentAddress()); // the clipboard needs HTTPS, and permission
  }
};

async function followAddress() {
  await workspace.restore();
  await screens.show();
}

onAddress(followAddress);
followAddress();
engine.load().catch(({ message }) => say(byId("notice"), message));
