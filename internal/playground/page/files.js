// The controls above the editor: the menu of scripts, the name, and files.

import { byId, download, html, say } from "../../viewer/page/dom.js";
import { loadDraft, loadDrafts } from "./drafts.js";
import { isScriptName, sameText } from "./workspace.js";

const largestFile = 4 << 20;

export function attachFiles(workspace, engine, groups) {
  const [menu, nameField, fileField] = ["scripts", "name", "file"].map(byId);
  let choices = []; // what each option opens

  workspace.onChange((script) => {
    const drafts = loadDrafts();
    const known = script.id ? drafts.find(({ id }) => id === script.id) : workspace.examples.find((example) => sameText(example, script));
    const listed = [
      { label: "Not stored", entries: known ? [] : [script] },
      { label: "Your scripts", entries: drafts },
      ...groups,
    ].filter(({ entries }) => entries.length > 0);
    choices = listed.flatMap(({ entries }) => entries);
    menu.replaceChildren(...listed.map(({ label, entries }) => html("optgroup", { label }, ...entries.map((entry) => new Option(labelOf(entry))))));
    menu.selectedIndex = choices.indexOf(known ?? script);
    if (document.activeElement !== nameField) nameField.value = script.name;
    nameField.disabled = byId("download").disabled = !workspace.editable;
    byId("delete").disabled = !script.id;
  });

  menu.onchange = () => {
    const choice = choices[menu.selectedIndex];
    workspace.open(loadDraft(choice.id) ?? choice);
  };
  nameField.onchange = () => {
    nameField.value = fileName(nameField.value.trim() || workspace.script.name);
    workspace.edit({ name: nameField.value });
  };
  byId("download").onclick = () => download(workspace.script.name, workspace.script.text);
  byId("delete").onclick = () => confirm(`Delete ${workspace.script.name} from this browser?`) && workspace.delete();
  byId("open").onclick = () => fileField.click();
  fileField.onchange = async () => {
    const [file] = fileField.files;
    try {
      if (file.size > largestFile) throw new Error("it is too large for a script");
      const text = await engine.ask("decode", { file: await base64Of(file) });
      await workspace.open({ name: fileName(file.name), text, settings: workspace.examples[0].settings });
      workspace.edit({});
    } catch (error) {
      say(byId("notice"), `Cannot open ${file.name}: ${error.message}`);
    }
    fileField.value = "";
  };
}

function labelOf({ name, edited }) {
  return edited ? `${name} (${new Date(edited).toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "numeric" })})` : name;
}

function fileName(name) {
  return name.replaceAll(/[/\\]/g, "_") + (isScriptName(name) ? "" : ".star");
}

async function base64Of(file) {
  return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
}
