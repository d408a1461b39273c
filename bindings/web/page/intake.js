// The ways in which a capture reaches the page: chosen, dropped, pasted, or as an example.

/** @import {NamedFile} from "./messages.js" */
import { button, find } from "../../../viewer/dom.js";
import { unpack } from "./packed.js";

/** @typedef {(files: NamedFile[], isExample?: boolean) => unknown} Opener */

/**
 * @param {Opener} open
 * @param {(error: Error) => void} onTrouble
 */
export function connectIntake(open, onTrouble) {
  /** @param {NamedFile[]} files */
  const openAny = (files) => files.length > 0 && open(files);
  /** @param {string} text */
  const openText = (text) => text.trim() !== "" && open([{ name: "pasted.txt", blob: new Blob([text]) }]);

  const chooser = find(document, "#files", HTMLInputElement);
  chooser.addEventListener("change", () => {
    openAny(named(chooser.files));
    // So that the same file can be chosen again, after a new recording.
    chooser.value = "";
  });

  const log = find(document, "#log", HTMLTextAreaElement);
  find(document, "#read-log", HTMLElement).addEventListener("click", () => openText(log.value));
  document.addEventListener("paste", ({ clipboardData, target }) => {
    const isForAField =
      target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target !== chooser);
    if (clipboardData && !isForAField)
      openAny(named(clipboardData.files)) || openText(clipboardData.getData("text"));
  });

  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const unreadable = "This browser cannot open a dropped folder. Drop the files that are in it.";
    dropped(event.dataTransfer).then(openAny, () => onTrouble(new Error(unreadable)));
  });

  for (const holder of document.querySelectorAll("script")) {
    const { example: name, title = "" } = holder.dataset;
    if (!name) continue;
    const openExample = async () => open([{ name, blob: new Blob([await unpack(holder)]) }], true);
    find(document, "#examples", HTMLElement).append(button(title, openExample));
  }
}

/** @param {FileList | null} files */
function named(files) {
  return Array.from(files ?? [], (blob) => ({ name: blob.name, blob }));
}

/** A folder, such as a Saleae export, gives its files. @param {DataTransfer} transfer */
async function dropped(transfer) {
  const lists = Array.from(transfer.items, (item) => {
    const [entry, blob] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesIn(/** @type {FileSystemDirectoryEntry} */ (entry));
    return blob ? [{ name: blob.name, blob }] : [];
  });
  return (await Promise.all(lists)).flat();
}

/** @param {FileSystemDirectoryEntry} folder */
async function filesIn(folder) {
  const reader = folder.createReader();
  /** @type {NamedFile[]} */
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files.sort((a, b) => a.name.localeCompare(b.name));
    for (const entry of entries.filter(({ isFile, name }) => isFile && !name.startsWith("."))) {
      const file = /** @type {FileSystemFileEntry} */ (entry);
      /** @type {File} */
      const blob = await new Promise((resolve, reject) => file.file(resolve, reject));
      files.push({ name: `${folder.name}/${entry.name}`, blob });
    }
  }
}
