import { parentPort, workerData } from "node:worker_threads";
import { htmlText } from "./html-text.js";
import type { ParseRequest } from "./parse-apart.js";
import { pdfText } from "./pdf-text.js";

const request: ParseRequest = workerData;
parentPort?.postMessage(await ("pdf" in request ? pdfText(request.pdf) : htmlText(request.html, request.articleOnly)));
