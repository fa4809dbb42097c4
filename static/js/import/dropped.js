// The files of a drop, with those in its folders.

/** @typedef {{file: File, path: string}} Chosen */

/** @type {(file: File) => Chosen} */
export const withPath = (file) => ({ file, path: file.webkitRelativePath || file.name });

/** @type {(folder: FileSystemDirectoryEntry) => Promise<FileSystemEntry[]>} */
async function entriesIn(folder) {
  const reader = folder.createReader();
  const entries = [];
  // A browser gives them a hundred or so at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const more = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) return entries;
    entries.push(...more);
  }
}

/** @type {(entry: FileSystemEntry) => Promise<Chosen[]>} */
async function filesUnder(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{ file, path: entry.fullPath.slice(1) }];
  }
  const entries = await entriesIn(/** @type {FileSystemDirectoryEntry} */ (entry));
  // What is hidden, such as .git, would be uploaded only to be left out.
  const found = await Promise.all(entries.filter(({ name }) => !name.startsWith(".")).map(filesUnder));
  return found.flat();
}

/** @type {(transfer: DataTransfer) => Promise<Chosen[]>} Call it during the drop, after which the items are gone. */
export async function droppedFiles(transfer) {
  const items = [...transfer.items].filter(({ kind }) => kind === "file");
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesUnder(entry) : file ? [withPath(file)] : [];
  });
  return (await Promise.all(found)).flat();
}
