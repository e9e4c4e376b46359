import { createHash } from "node:crypto";
import { withUtf8 } from "../../storage/utf8-view.js";
import type { MessageTurn } from "../conversation.js";
import { loadConversation } from "../conversation-events.js";
import type { TranscriptFormat } from "../format.js";
import { findInHead } from "../head-values.js";
import { changedError, verifiedHash } from "../stored-check.js";
import { isVendorMessage } from "../vendor-message.js";
import { chatEntries, type Locator } from "./entries.js";
import { filePieces, linePieces, rangePieces } from "./pieces.js";
import { isChat } from "./shape.js";
import { giveIds, listedMessages, messageTurns } from "./turns.js";

export const chat: TranscriptFormat<Locator> = {
  recognises: async (path, head) => (await findInHead(path, isChat, head)) !== undefined,

  async *index(path, onDamage) {
    yield* chatEntries(path, filePieces(path, onDamage), onDamage);
  },

  async read(path, { info, locator }, wanted) {
    const { start, end, among, holds, check } = locator;
    const hash = createHash("sha256");
    const turns: MessageTurn[] = [];
    await withUtf8(path, async (file) => {
      const pieces = among === "lines" ? linePieces(path, locator) : rangePieces(file, start, end);
      for await (const { value, bytes } of pieces) {
        if (holds !== "conversation" && !isVendorMessage(value)) continue;
        hash.update(bytes);
        for (const raw of holds === "conversation" ? listedMessages(value) : [value])
          for (const turn of messageTurns(raw)) turns.push(turn);
      }
    }).catch((error: unknown) => {
      throw error instanceof SyntaxError ? changedError(info.transcript_id) : error;
    });
    giveIds(turns, info.transcript_id);
    return loadConversation(turns, info, wanted, verifiedHash(hash.digest("hex"), check, info.transcript_id));
  },
};
