import { createContext, use } from "react";
import type { ChatMessage, Content } from "../../../src/core/message.js";
import { ExternalLink } from "../ui/external-link.js";
import { Folded } from "../ui/folded.js";
import { Markdown } from "../ui/markdown.js";
import { shownValue } from "./turns.js";

/** Whether text is shown as it was written, without Markdown. */
export const Verbatim = createContext(false);

const LIKE_JSON = /^\s*(\[\s*)?\{\s*"/;

/** More than a shut block shows. Laying out a megabyte takes seconds. */
const FOLDED_CHARACTERS = 20_001;

function Text({
  text,
  isCode = false,
  height = isCode ? 200 : 420,
}: {
  text: string;
  isCode?: boolean;
  height?: number;
}) {
  const isVerbatim = use(Verbatim) || isCode || LIKE_JSON.test(text);
  return (
    <Folded height={height}>
      {(isOpen) => {
        const shown = isOpen ? text : text.slice(0, FOLDED_CHARACTERS);
        return <div data-searched>{isVerbatim ? <pre>{shown}</pre> : <Markdown text={shown} />}</div>;
      }}
    </Folded>
  );
}

export function Fields({ fields }: { fields: Record<string, unknown> }) {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  if (entries.length === 0) return null;
  return (
    <dl className="tx-fields">
      {entries.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <Text text={shownValue(value)} isCode />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Only what the transcript itself holds is shown. Fetching an address would tell its owner who is reading. */
function Media({ kind, address }: { kind: "image" | "audio" | "video"; address: string }) {
  if (!address.startsWith(`data:${kind}/`))
    return (
      <p className="muted clip">
        The {kind} is not in the transcript, and was not fetched:{" "}
        <ExternalLink to={address}>{address.slice(0, 200)}</ExternalLink>
      </p>
    );
  if (kind === "image") return <img className="tx-media" src={address} alt="Part of the message" />;
  const Player = kind;
  return <Player className="tx-media" src={address} controls />;
}

function Part({ part, isCode }: { part: Content; isCode: boolean }) {
  switch (part.type) {
    case "text":
      return part.text ? <Text text={part.text} isCode={isCode} /> : null;
    case "reasoning": {
      const isWhole = !part.redacted && part.reasoning;
      const text = isWhole ? part.reasoning : part.summary;
      return (
        <div className="tx-reasoning">
          <div className="tx-label">
            {isWhole ? "Reasoning" : text ? "Summary of reasoning" : "Reasoning, withheld by the provider"}
          </div>
          {text && <Text text={text} height={160} />}
        </div>
      );
    }
    case "tool_use":
      return (
        <div className="tx-call">
          <div className="tx-call-head">
            <b data-searched>{part.name}</b> <span className="muted">run by the provider</span>
          </div>
          <Fields fields={{ arguments: part.arguments, result: part.result, error: part.error }} />
        </div>
      );
    case "image":
      return <Media kind="image" address={part.image} />;
    case "audio":
      return <Media kind="audio" address={part.audio} />;
    case "video":
      return <Media kind="video" address={part.video} />;
    case "document":
      return <p className="muted">Document: {part.filename ?? part.mime_type ?? "unnamed"}</p>;
    default:
      return <Text text={shownValue(part)} isCode />;
  }
}

export function MessageContent({ message }: { message: ChatMessage }) {
  const parts: Content[] =
    typeof message.content === "string" ? [{ type: "text", text: message.content }] : message.content;
  const error = message.role === "tool" ? message.error : undefined;
  const isRepeat = (part: Content): boolean => part.type === "text" && part.text === error?.message;
  return (
    <>
      {error && (
        <div className="tx-error">
          <Text text={error.message} isCode />
        </div>
      )}
      {[...parts.entries()].map(
        ([place, part]) => !isRepeat(part) && <Part key={place} part={part} isCode={message.role === "tool"} />,
      )}
    </>
  );
}
