import { messageOf } from "../../core/errors.js";
import { SourceError } from "./source-error.js";

const MAX_SECONDS = 60;

export async function pdfText(bytes: Uint8Array, location: string): Promise<{ title?: string; text: string }> {
  const { getDocumentProxy, getMeta } = await import("unpdf");
  const deadline = Date.now() + MAX_SECONDS * 1000;
  let pdf: Awaited<ReturnType<typeof getDocumentProxy>> | undefined;
  try {
    // PDF.js takes the buffer over, and prints its warnings unless told not to.
    pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
    const pages: string[] = [];
    for (let number = 1; number <= pdf.numPages; number++) {
      if (Date.now() > deadline) throw new Error(`it takes over ${MAX_SECONDS} s`);
      const page = await pdf.getPage(number);
      const { items } = await page.getTextContent();
      pages.push(items.map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : "")).join(""));
      page.cleanup();
    }
    const title: unknown = (await getMeta(pdf)).info.Title;
    return { title: typeof title === "string" ? title : undefined, text: pages.join("\n\n") };
  } catch (error) {
    const cause = messageOf(error).replace(/\.$/, "");
    throw new SourceError("barred", location, `This PDF cannot be read (${cause}). Save it as plain text.`);
  } finally {
    await pdf?.loadingTask.destroy();
  }
}
