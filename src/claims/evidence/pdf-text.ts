/** It runs on a thread of its own, whose end frees the document. */
export async function pdfText(bytes: Uint8Array): Promise<{ title?: string; text: string }> {
  const { getDocumentProxy, getMeta } = await import("unpdf");
  // PDF.js prints its warnings unless told not to.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
  const pages: string[] = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number);
    const { items } = await page.getTextContent();
    pages.push(items.map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : "")).join(""));
    page.cleanup();
  }
  const title: unknown = (await getMeta(pdf)).info.Title;
  return { title: typeof title === "string" ? title : undefined, text: pages.join("\n\n") };
}
